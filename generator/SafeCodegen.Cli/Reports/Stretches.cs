using OxyPlot;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>The stretches of a run in which something held, such as a flag of the status.</summary>
/// <param name="stride">Stretches fewer than this many samples apart become one, which bounds their number.</param>
internal sealed class Stretches(string label, Func<Sample, bool> holds, OxyColor color, double sampleTime, long stride)
{
    private readonly List<DataPoint> _ends = [];

    public Layer Layer => new(label, Mark.Stretches, color, _ends);

    public void Add(Sample sample)
    {
        if (holds(sample)) Add(sample.Time);
    }

    /// <summary>For a sample at which it held.</summary>
    public void Add(double time)
    {
        var continues = _ends.Count > 0 && time - _ends[^1].X < (stride - 0.5) * sampleTime;
        if (continues) _ends.RemoveAt(_ends.Count - 1);
        else _ends.Add(new(time, 0));
        _ends.Add(new(time + sampleTime, 0));
    }
}
