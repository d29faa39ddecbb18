using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>Draws a chart as a still picture, with OxyPlot.</summary>
internal sealed partial class SvgChart
{
    private const double Width = 560;
    private const double SwatchThickness = 10;

    // About one for every two pixels.
    private const int Stretches = 300;

    private readonly PlotModel _model;
    private readonly Extent _across;
    private readonly Extent _up;

    private SvgChart(Chart chart)
    {
        (_across, _up) = (chart.AcrossView, chart.UpView);
        Axis upright = chart.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        _model = new()
        {
            Title = chart.Title,
            TitleFontSize = 14,
            TitlePadding = 2,
            DefaultFont = "Helvetica, Arial, sans-serif",
            TextColor = Palette.Ink,
            Background = OxyColors.White,
            PlotAreaBorderColor = Palette.Muted,
            Padding = new(0, 6, 0, 0),

            // Fixed, so that charts line up.
            PlotMargins = new(66, 2, 16, 42),
            Axes =
            {
                Styled(new LinearAxis(), AxisPosition.Bottom, chart.Across, _across),
                Styled(upright, AxisPosition.Left, chart.Up, _up),
            },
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

        // OxyPlot lists series in the order of drawing, so the legend gets empty ones of its own.
        foreach (var layer in chart.Layers.Where(layer => layer.Label is not null))
            _model.Series.Add(LegendEntry(layer));
        foreach (var layer in chart.LayersAsDrawn) Draw(layer);
    }

    public static string Of(Chart chart)
    {
        // A first drawing shows how much of the height the title and the legend take.
        var picture = new SvgChart(chart);
        picture.Render(Width);
        var area = picture._model.PlotArea;
        var height = Math.Round(Width - area.Height + (area.Width / chart.Shape));

        var svg = picture.Render(height);
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
        svg = Points().Replace(svg, points => BeyondTenths().Replace(points.Value, ""));
        return svg.Insert("<svg".Length, $" viewBox=\"0 0 {Figures.Exact(Width)} {Figures.Exact(height)}\"")
            .ReplaceLineEndings("\n");
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title, Extent view)
    {
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (position, title, view.Low, view.High);
        (axis.FontSize, axis.TitleFontSize, axis.LabelFormatter) = (11, 12, NumberText.Rounded);
        (axis.AxisTitleDistance, axis.IntervalLength) = position == AxisPosition.Left ? (10, 36) : (4, 60);
        (axis.MinorTickSize, axis.MajorTickSize, axis.TicklineColor) = (0, 4, Palette.Muted);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
        return axis;
    }

    private static Series LegendEntry(Layer layer)
    {
        var entry = layer.Mark switch
        {
            Mark.Dots => Dots(layer, []),
            Mark.Area or Mark.Stretches => (Series)Line(layer with { Thickness = SwatchThickness }, []),
            _ => Line(layer, []),
        };
        entry.Title = layer.Label;
        return entry;
    }

    private static LineSeries Line(Layer layer, IEnumerable<DataPoint> points)
    {
        var line = new LineSeries
        {
            Color = layer.Color,
            StrokeThickness = layer.Thickness,
            Dashes = layer.Mark is Mark.Dashed or Mark.Levels ? [5, 3] : null,
            LineStyle = LineStyle.Solid,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 1.5,
        };
        line.Points.AddRange(points);
        return line;
    }

    private static ScatterSeries Dots(Layer layer, IEnumerable<DataPoint> points)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerFill = layer.Color,
            MarkerSize = layer.Thickness,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return dots;
    }

    /// <summary>The parts between undefined points.</summary>
    private static List<List<DataPoint>> Parts(IEnumerable<DataPoint> points)
    {
        List<List<DataPoint>> parts = [[]];
        foreach (var point in points)
        {
            if (point.IsDefined()) parts[^1].Add(point);
            else parts.Add([]);
        }

        return parts.FindAll(part => part.Count > 0);
    }

    private void Draw(Layer layer)
    {
        switch (layer.Mark)
        {
            case Mark.Area:
                Shade(layer.Color, Parts(layer.Points));
                break;
            case Mark.Stretches:
                Shade(layer.Color, [.. layer.Points.Chunk(2).Select(ends => Column(ends[0].X, ends[1].X))]);
                break;
            case Mark.Levels:
                foreach (var level in layer.Points)
                    _model.Series.Add(Line(layer, [new(_across.Low, level.Y), new(_across.High, level.Y)]));
                break;
            case Mark.Moment:
                _model.Series.Add(Line(layer, [new(layer.Points[0].X, _up.Low), new(layer.Points[0].X, _up.High)]));
                break;
            case Mark.Dots:
                _model.Series.Add(Dots(layer, layer.Points));
                break;
            default:
                _model.Series.Add(Line(layer, Chart.Joined(
                    Parts(layer.Points).Select(part => Curve.Through(part, Stretches).Points))));
                break;
        }
    }

    private List<DataPoint> Column(double from, double to) =>
        [new(from, _up.Low), new(to, _up.Low), new(to, _up.High), new(from, _up.High)];

    private void Shade(OxyColor color, List<List<DataPoint>> loops)
    {
        // One polygon that returns to its first point after each loop leaves the holes unfilled.
        var shade = new PolygonAnnotation
        {
            Fill = color,
            StrokeThickness = 0,
            MinimumSegmentLength = 0,
            Layer = AnnotationLayer.BelowSeries,
        };
        shade.Points.AddRange(loops.SelectMany(loop => loop.Append(loop[0]).Append(loops[0][0])));
        _model.Annotations.Add(shade);
    }

    private string Render(double height)
    {
        var svg = SvgExporter.ExportToString(_model, Width, height, isDocument: false, new GenerousMeasurer());
        return _model.GetLastPlotException() is { } fault
            ? throw new InvalidOperationException($"The chart '{_model.Title}' could not be drawn.", fault)
            : svg;
    }

    [GeneratedRegex("<poly(line|gon) points=\"[^\"]*\"")]
    private static partial Regex Points();

    // A tenth of a pixel is as much as anyone sees, and the rest is a third of the file.
    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex BeyondTenths();

    /// <summary>
    /// OxyPlot cuts a legend off at the width that it measured, which is narrower than browsers draw.
    /// </summary>
    private sealed class GenerousMeasurer() : PdfRenderContext(0, 0, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(WidthInEms), 1.15 * fontSize);

        // The square letters of East Asian scripts begin at U+2E80.
        private static double WidthInEms(char letter) => letter > '\u2E80' ? 1 : char.IsUpper(letter) ? 0.72 : 0.55;
    }
}
