using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Reports;

/// <summary>The least and the largest value that any run had, in each stretch of time.</summary>
internal sealed class Envelope(int stretches)
{
    private readonly double[] _low = [.. Enumerable.Repeat(double.PositiveInfinity, stretches)];
    private readonly double[] _high = [.. Enumerable.Repeat(double.NegativeInfinity, stretches)];

    public void Add(int stretch, double value)
    {
        if (!Curve.CanDraw(value)) return;
        _low[stretch] = Math.Min(_low[stretch], value);
        _high[stretch] = Math.Max(_high[stretch], value);
    }

    /// <param name="firstAndLast">The times of a stretch's first and last sample.</param>
    public (Curve Low, Curve High) Edges(Func<int, double[]> firstAndLast)
    {
        var (low, high) = (new Curve(stride: 1), new Curve(stride: 1));
        for (var stretch = 0; stretch < stretches; stretch++)
        {
            foreach (var time in firstAndLast(stretch).Distinct())
            {
                low.Add(time, _low[stretch]);
                high.Add(time, _high[stretch]);
            }
        }

        return (low, high);
    }
}
