using OxyPlot;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Reports;

/// <summary>The stretches of a run in which the status had one flag.</summary>
/// <param name="stride">Stretches fewer than this many samples apart become one, which bounds their number.</param>
internal sealed class StatusStretches(string label, StepStatus flag, OxyColor color, double sampleTime, long stride)
{
    private readonly List<DataPoint> _ends = [];

    public Layer Layer => new(label, Mark.Stretches, color, _ends);

    public void Add(Sample sample)
    {
        if (!sample.Status.HasFlag(flag)) return;
        var continues = _ends.Count > 0 && sample.Time - _ends[^1].X < (stride - 0.5) * sampleTime;
        if (continues) _ends.RemoveAt(_ends.Count - 1);
        else _ends.Add(new(sample.Time, 0));
        _ends.Add(new(sample.Time + sampleTime, 0));
    }
}
