using System.Globalization;
using System.Text.Json.Nodes;
using OxyPlot;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Reports.Page;

/// <summary>
/// A page's charts as the JSON that report.js reads. Curves share their times, so each column is written once.
/// </summary>
internal sealed class ChartData
{
    private readonly JsonArray _charts = [];
    private readonly OrderedDictionary<string, int> _columns = [];

    /// <returns>The chart's number.</returns>
    public int Add(Chart chart)
    {
        var drawn = chart.LayersAsDrawn.ToList();
        _charts.Add(new JsonObject
        {
            ["across"] = Axis(chart.Across, chart.AcrossView),
            ["up"] = Axis(chart.Up, chart.UpView),
            ["shape"] = chart.Shape,
            ["overTime"] = chart.IsOverTime,
            ["logarithmic"] = chart.IsLogarithmic,
            ["layers"] = new JsonArray([.. drawn.Select(layer => Of(layer, chart.Layers.ToList().IndexOf(layer)))]),
        });
        return _charts.Count - 1;
    }

    /// <summary>The default encoder escapes '&lt;', so no text of the user's can end the script element.</summary>
    public string ToJson() =>
        $"{{\"charts\":{_charts.ToJsonString()},\n\"columns\":[\n{string.Join(",\n", _columns.Keys)}]}}";

    private static JsonObject Axis(string label, Extent view) =>
        new() { ["label"] = label, ["view"] = new JsonArray(view.Low, view.High) };

    private static string Css(OxyColor color) =>
        string.Create(CultureInfo.InvariantCulture, $"#{color.R:x2}{color.G:x2}{color.B:x2}{color.A:x2}");

    private static string Number(double value) =>
        double.IsFinite(value) ? value.ToString("G7", CultureInfo.InvariantCulture) : "null";

    private JsonObject Of(Layer layer, int legendOrder) => new()
    {
        ["label"] = layer.Label,
        ["legendOrder"] = legendOrder,
        ["mark"] = Figures.Word(layer.Mark),
        ["color"] = Css(layer.Color),
        ["thickness"] = layer.Thickness,
        ["inView"] = layer.IsInView,
        ["x"] = Column(layer.Points.Select(point => point.X)),
        ["y"] = Column(layer.Points.Select(point => point.Y)),
    };

    private int Column(IEnumerable<double> values)
    {
        var text = $"[{string.Join(',', values.Select(Number))}]";
        _columns.TryAdd(text, _columns.Count);
        return _columns[text];
    }
}
