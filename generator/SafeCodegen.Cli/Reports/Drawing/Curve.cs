using OxyPlot;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>
/// A line through any number of samples, in bounded memory. Of each stretch of samples it keeps those that reach
/// furthest in each of the four directions, so that a spike or jitter is drawn at its full height.
/// </summary>
internal sealed class Curve(long stride)
{
    // Past this, an axis's own arithmetic overflows.
    private const double Largest = 1e100;

    private readonly List<DataPoint> _kept = [];
    private readonly (long Index, DataPoint Point)[] _extremes = new (long, DataPoint)[4];
    private long _count;

    public IReadOnlyList<DataPoint> Points => [.. _kept, .. Stretch()];

    public static bool CanDraw(double value) => Math.Abs(value) < Largest;

    /// <summary>The stride that cuts this many samples into at most this many stretches.</summary>
    public static long Stride(long samples, int stretches) => Math.Max(1, (samples + stretches - 1) / stretches);

    public static Curve Through(IReadOnlyCollection<DataPoint> points, int stretches)
    {
        var curve = new Curve(Stride(points.Count, stretches));
        foreach (var point in points) curve.Add(point.X, point.Y);
        return curve;
    }

    public void Add(double x, double y)
    {
        var isFirst = _count % stride == 0;
        if (isFirst) _kept.AddRange(Stretch());

        // A gap in the line stands for what cannot be drawn.
        var point = CanDraw(x) && CanDraw(y) ? new DataPoint(x, y) : DataPoint.Undefined;
        for (var side = 0; side < _extremes.Length; side++)
        {
            var extreme = _extremes[side].Point;
            if (isFirst || !extreme.IsDefined() || Reach(point, side) > Reach(extreme, side))
                _extremes[side] = (_count, point);
        }

        _count++;
    }

    private static double Reach(DataPoint point, int side) =>
        side switch { 0 => -point.X, 1 => point.X, 2 => -point.Y, _ => point.Y };

    private IEnumerable<DataPoint> Stretch() =>
        _count == 0 ? []
        : stride == 1 ? [_extremes[0].Point]
        : _extremes.DistinctBy(extreme => extreme.Index).OrderBy(extreme => extreme.Index)
            .Select(extreme => extreme.Point);
}
