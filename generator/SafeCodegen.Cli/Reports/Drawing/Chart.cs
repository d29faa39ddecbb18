using OxyPlot;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>
/// What one chart shows. The page and the SVG files both draw from this. Layers are in the legend's order.
/// </summary>
/// <param name="name">Fit for a file name.</param>
internal sealed class Chart(string name, string title, string across, string up)
{
    /// <summary>The width of the plot area over its height, for a chart of a plane and for any other.</summary>
    public const double PlaneShape = 1.15, WideShape = 2.6;

    // Left empty on each side of the curves, as a share of their extent.
    private const double Border = 0.05;
    private const byte BandOpacity = 60;

    private readonly List<Layer> _layers = [];
    private Extent? _acrossView;
    private Extent? _upView;

    public string Name => name;

    public string Title => title;

    public string Across => across;

    public string Up => up;

    public string? Caption { get; set; }

    /// <summary>Charts over time share their zoom and their cursor.</summary>
    public bool IsOverTime { get; private init; }

    public bool IsPlane { get; init; }

    /// <summary>Of the upright axis. Every value must then be positive.</summary>
    public bool IsLogarithmic { get; set; }

    public double Shape => IsPlane ? PlaneShape : WideShape;

    public IReadOnlyList<Layer> Layers => _layers;

    public IEnumerable<Layer> LayersAsDrawn =>
        _layers.OrderBy(layer => layer.Mark).ThenByDescending(layer => layer.Depth);

    public Extent AcrossView
    {
        get => _acrossView ?? Extent.Of(InView(without: Mark.Levels).Select(point => point.X)).Widened(Border);
        set => _acrossView = value;
    }

    public Extent UpView
    {
        get => _upView ?? (IsLogarithmic ? UpExtent.WidenedByRatio(Border) : UpExtent.Widened(Border));
        set => _upView = value;
    }

    private Extent UpExtent => Extent.Of(InView(without: Mark.Moment).Select(point => point.Y));

    /// <summary>Files are numbered, not named after the spec's words, which may differ only in case.</summary>
    public static string Numbered(string name, int index) => $"{name}-{Figures.Whole(index + 1)}";

    public static Chart OverTime(string name, string title, string up, double duration) =>
        new(name, title, "time (s)", up) { IsOverTime = true, AcrossView = new(0, duration) };

    public Chart Add(Layer layer)
    {
        if (layer.Points.Count > 0) _layers.Add(layer);
        return this;
    }

    public Chart Line(string label, Curve curve, OxyColor color) => Add(new(label, Mark.Line, color, curve.Points));

    public Chart Dashed(string label, Curve curve, OxyColor color) => Add(new(label, Mark.Dashed, color, curve.Points));

    public Chart Dot(string? label, double x, double y, OxyColor color) =>
        Add(new(label, Mark.Dots, color, Curve.CanDraw(x) && Curve.CanDraw(y) ? [new(x, y)] : []) { Thickness = 4 });

    /// <summary>Levels that stay in view, such as limits. An infinite one is left out.</summary>
    public Chart Levels(string? label, OxyColor color, params double[] values) =>
        Add(new(label, Mark.Levels, color, [.. values.Where(Curve.CanDraw).Select(value => new DataPoint(0, value))]));

    public Chart WithZero() => Levels(null, Palette.Ink, 0);

    public Chart Band(string label, Curve low, Curve high, OxyColor color) => Add(new(
        label, Mark.Area, OxyColor.FromAColor(BandOpacity, color),
        [.. Corners(low).Concat(Corners(high).Reverse())]));

    /// <summary>Shades the inside of the loops.</summary>
    public Chart Region(string label, List<List<DataPoint>> loops) =>
        Add(new(label, Mark.Area, Palette.Unsafe, Joined(loops)) { IsInView = false, Depth = 1 });

    public static List<DataPoint> Joined(IEnumerable<IEnumerable<DataPoint>> parts) =>
        [.. parts.SelectMany(part => part.Append(DataPoint.Undefined))];

    /// <summary>Leaves out the points inside a level stretch, which is most of a bound's.</summary>
    private static IEnumerable<DataPoint> Corners(Curve curve)
    {
        var points = curve.Points.Where(point => point.IsDefined()).ToList();
        return points.Where(
            (point, i) => i == 0 || i == points.Count - 1 || points[i - 1].Y != point.Y || points[i + 1].Y != point.Y);
    }

    private IEnumerable<DataPoint> InView(Mark without) => _layers
        .Where(layer => layer.IsInView && layer.Mark != without && layer.Mark != Mark.Stretches)
        .SelectMany(layer => layer.Points)
        .Where(point => point.IsDefined());
}
