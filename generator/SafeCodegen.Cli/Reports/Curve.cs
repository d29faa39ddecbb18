using OxyPlot;

namespace SafeCodegen.Cli.Reports;

/// <summary>
/// A line through any number of samples, in bounded memory. Of each stretch of samples it keeps those that reach furthest in each of
/// the four directions, so that a spike or jitter is drawn at its full height.
/// </summary>
internal sealed class Curve(long stride)
{
    private readonly List<DataPoint> _kept = [];
    private readonly (long Index, DataPoint Point)[] _extremes = new (long, DataPoint)[4];
    private long _count;

    public IReadOnlyList<DataPoint> Points => [.. _kept, .. Stretch()];

    public void Add(double x, double y)
    {
        var isFirst = _count % stride == 0;
        if (isFirst) _kept.AddRange(Stretch());

        // A gap in the line stands for what cannot be drawn.
        var point = Math.Abs(x) < 1e100 && Math.Abs(y) < 1e100 ? new DataPoint(x, y) : DataPoint.Undefined;
        for (var side = 0; side < _extremes.Length; side++)
        {
            if (isFirst || !_extremes[side].Point.IsDefined() || Reach(point, side) > Reach(_extremes[side].Point, side)) _extremes[side] = (_count, point);
        }

        _count++;
    }

    private static double Reach(DataPoint point, int side) => side switch { 0 => -point.X, 1 => point.X, 2 => -point.Y, _ => point.Y };

    private IEnumerable<DataPoint> Stretch() =>
        _count == 0 ? [] : _extremes.DistinctBy(extreme => extreme.Index).OrderBy(extreme => extreme.Index).Select(extreme => extreme.Point);
}
