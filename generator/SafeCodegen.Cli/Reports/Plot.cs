using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Cli.Reports;

/// <summary>A finished picture.</summary>
/// <param name="Name">Fit for a file name.</param>
internal sealed record Chart(string Name, string Svg, string? Caption, bool IsTall);

/// <summary>Builds one chart in the reports' style.</summary>
internal sealed partial class Plot
{
    private const double Width = 560;

    private readonly PlotModel _model;
    private readonly bool _isTall;

    public Plot(string title, string across, string up, bool isTall = false)
    {
        _isTall = isTall;
        _model = new()
        {
            Title = title,
            TitleFontSize = 14,
            TitlePadding = 2,
            DefaultFont = "Helvetica, Arial, sans-serif",
            TextColor = Palette.Ink,
            Background = OxyColors.White,
            PlotAreaBorderColor = Palette.Muted,
            Padding = new(0, 6, 0, 0),

            // Fixed, so that charts line up.
            PlotMargins = new(66, 2, 16, 42),
            Axes = { Axis(AxisPosition.Bottom, across), Axis(AxisPosition.Left, up) },
        };
        _model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 11,
            LegendItemSpacing = 12,
            LegendMargin = 2,
            LegendPadding = 2,
        });
    }

    /// <summary>The width of the plot area over its height, as the title and the legend leave it.</summary>
    public double Shape
    {
        get
        {
            Render();
            return _model.PlotArea.Width / _model.PlotArea.Height;
        }
    }

    private double Height => _isTall ? 520 : 260;

    public static Plot OverTime(string title, string up, double duration) => new Plot(title, "time (s)", up).Across(0, duration);

    public Plot Across(double low, double high) => Limit(_model.Axes[0], low, high);

    public Plot Up(double low, double high) => Limit(_model.Axes[1], low, high);

    public Plot Line(string? label, IEnumerable<DataPoint> points, OxyColor color, LineStyle style = LineStyle.Solid, double thickness = 1.5)
    {
        var line = new LineSeries { Title = label, Color = color, LineStyle = style, StrokeThickness = thickness, MinimumSegmentLength = 1.5, LineJoin = LineJoin.Round };
        if (style == LineStyle.Dash) line.Dashes = [5, 3];
        line.Points.AddRange(points);
        return Add(line);
    }

    /// <summary>A level that stays in view, such as the zero of a margin.</summary>
    public Plot Level(string? label, double value, OxyColor color) =>
        Line(label, [new(_model.Axes[0].Minimum, value), new(_model.Axes[0].Maximum, value)], color, LineStyle.Dash, 1.2);

    public Plot Band(string label, Curve low, Curve high, OxyColor color)
    {
        var band = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(60, color) };
        band.Points.AddRange(low.Points);
        band.Points2.AddRange(high.Points);
        return Add(band).Swatch(label, band.Fill);
    }

    public Plot Dot(string? label, DataPoint point, OxyColor color, MarkerType shape) =>
        Add(new ScatterSeries { Title = label, MarkerType = shape, MarkerFill = color, MarkerSize = 4, Points = { new(point.X, point.Y) } });

    /// <summary>Shades the inside of the loops, under everything else.</summary>
    public Plot Region(string label, List<List<DataPoint>> loops)
    {
        if (loops.Count == 0) return this;

        // One polygon that returns to its first point after each loop leaves the holes unfilled.
        var shade = new PolygonAnnotation { Fill = Palette.Unsafe, StrokeThickness = 0, MinimumSegmentLength = 0, Layer = AnnotationLayer.BelowSeries };
        shade.Points.AddRange(loops.SelectMany(loop => loop.Append(loops[0][0])));
        _model.Annotations.Add(shade);
        return Swatch(label, Palette.Unsafe);
    }

    public Chart ToChart(string name, string? caption = null)
    {
        var svg = Render();
        svg = Points().Replace(svg[svg.IndexOf("<svg", StringComparison.Ordinal)..], points => BeyondTenths().Replace(points.Value, ""));
        svg = svg.Insert("<svg".Length, $" viewBox=\"0 0 {NumberText.Exact(Width)} {NumberText.Exact(Height)}\"");
        return new(name, svg.ReplaceLineEndings("\n"), caption, _isTall);
    }

    private static LinearAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = title,
        FontSize = 11,
        TitleFontSize = 12,
        AxisTitleDistance = position == AxisPosition.Left ? 10 : 4,
        IntervalLength = position == AxisPosition.Left ? 36 : 60,
        MinorTickSize = 0,
        MajorTickSize = 4,
        TicklineColor = Palette.Muted,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = Palette.Grid,
        MinimumPadding = 0.05,
        MaximumPadding = 0.05,
        MinimumRange = 1e-9,
        LabelFormatter = NumberText.Rounded,
    };

    private string Render()
    {
        var svg = SvgExporter.ExportToString(_model, Width, Height, isDocument: false, new GenerousMeasurer());
        return _model.GetLastPlotException() is { } fault ? throw new InvalidOperationException($"The chart '{_model.Title}' could not be drawn.", fault) : svg;
    }

    private Plot Swatch(string label, OxyColor color) => Line(label, [], color, thickness: 10);

    private Plot Limit(Axis axis, double low, double high)
    {
        (axis.Minimum, axis.Maximum) = (low, high);
        return this;
    }

    private Plot Add(Series series)
    {
        _model.Series.Add(series);
        return this;
    }

    [GeneratedRegex("<poly(line|gon) points=\"[^\"]*\"")]
    private static partial Regex Points();

    // A tenth of a pixel is as much as anyone sees, and the rest is a third of the file.
    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex BeyondTenths();

    /// <summary>OxyPlot cuts a legend off at the width that it measured, and its own measure is narrower than browsers draw.</summary>
    private sealed class GenerousMeasurer() : PdfRenderContext(0, 0, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(letter => letter > '\u2E80' ? 1 : char.IsUpper(letter) ? 0.72 : 0.55), 1.15 * fontSize);
    }
}
