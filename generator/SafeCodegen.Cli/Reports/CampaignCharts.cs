using OxyPlot;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Reports;

/// <summary>The charts of a campaign.</summary>
internal sealed class CampaignCharts(CampaignTrace trace, CampaignResult result, TracedRun worst)
{
    private const int Bins = 30;
    private const double DotRadius = 2.5;

    private readonly ControllerInfo _info = worst.Summary.Info;
    private readonly List<RunPoint> _drawn = [.. trace.Runs.Where(run => Curve.CanDraw(run.Margin))];

    private string? Omissions => _drawn.Count < result.Runs
        ? $"Of {Whole(result.Runs)} runs, the first {Whole(_drawn.Count)} with a finite margin are drawn."
        : null;

    public IReadOnlyList<Section> Sections() =>
    [
        new("Margins", _drawn.Count == 0 ? [] : [Distribution(), MarginEnvelope()]),
        new("Least margin against each unknown", _drawn.Count == 0 ? [] : [.. MarginsByUnknown()]),
        new("Envelope of all paths", [.. _info.States.Select(StateEnvelope), .. _info.Inputs.Select(InputEnvelope)]),
    ];

    private Chart Distribution()
    {
        var extent = Extent.Of(_drawn.Select(run => run.Margin));
        var width = (extent.Width > 0 ? extent : extent.Widened(0)).Width / Bins;

        // A bin's edge is at 0, so that no bar mixes runs that crossed with runs that did not.
        var counts = _drawn.CountBy(run => Math.Floor(run.Margin / width)).OrderBy(bin => bin.Key).ToList();
        var chart = new Chart("distribution", "Distribution of the least margin", "least margin of a run", "runs")
        {
            Caption = $"The least is {Short(result.MinMargin)} and the median {Short(result.MedianMargin)}. "
                + Omissions,
        };
        chart.Add(Bars("at or above 0", Palette.Blue, counts.Where(bin => bin.Key >= 0)));
        chart.Add(Bars("crossed", Palette.Limit, counts.Where(bin => bin.Key < 0)));
        chart.UpView = chart.UpView with { Low = 0 };
        return chart;

        Layer Bars(string label, OxyColor color, IEnumerable<KeyValuePair<double, int>> bins) =>
            new(label, Mark.Area, color, Chart.Joined(
                bins.Select(bin => Bar(bin.Key * width, (bin.Key + 1) * width, bin.Value))));

        static DataPoint[] Bar(double from, double to, double height) =>
            [new(from, 0), new(from, height), new(to, height), new(to, 0)];
    }

    private IEnumerable<Chart> MarginsByUnknown() => worst.Trace.Run.Scenario.Unknowns.Index()
        .Where(unknown => unknown.Item.Low < unknown.Item.High)
        .Select(unknown => MarginsAgainst(unknown.Item.Name, unknown.Index));

    private Chart MarginsAgainst(string unknown, int i)
    {
        var chart = new Chart(Chart.Numbered("unknown", i), unknown, unknown, "least margin") { Caption = Omissions };
        chart.Add(Dots("safe", Palette.Blue, run => run is { IsSafe: true, HadTrouble: false }));
        chart.Add(Dots("a status not safe", Palette.Orange, run => run is { IsSafe: true, HadTrouble: true }));
        chart.Add(Dots("unsafe", Palette.Limit, run => !run.IsSafe));
        chart.Dot("worst run", worst.Trace.Run.Truth[i], worst.Summary.Result.MinMargin, Palette.Ink);
        return result.MinMargin < 0 ? chart.WithZero() : chart;

        Layer Dots(string label, OxyColor color, Func<RunPoint, bool> belongs)
        {
            var points = _drawn.Where(belongs).Select(run => new DataPoint(run.Truth[i], run.Margin));
            return new(label, Mark.Dots, color, [.. points]) { Thickness = DotRadius };
        }
    }

    private Chart MarginEnvelope() =>
        Enveloped("margins", "Least margin over time", "h", trace.LeastMargin, worst.Trace.LeastMargin).WithZero();

    private Chart StateEnvelope(string state, int i)
    {
        var chart =
            Enveloped(Chart.Numbered("state", i), $"State {state}", state, trace.States[i], worst.Trace.States[i]);
        return worst.Trace.PathOf(i) is { } path ? chart.Dashed("path", path, Palette.Nominal) : chart;
    }

    private Chart InputEnvelope(string input, int i)
    {
        var chart =
            Enveloped(Chart.Numbered("input", i), $"Input {input}", input, trace.Inputs[i], worst.Trace.Inputs[i]);
        return worst.WithLimits(chart, i);
    }

    private Chart Enveloped(string name, string title, string up, Envelope envelope, Curve ofWorst)
    {
        var (low, high) = trace.Edges(envelope);
        return worst.OverTime(name, title, up)
            .Line("worst run", ofWorst, worst.Color)
            .Band("all runs", low, high, Palette.Sky)
            .Add(new("least", Mark.Line, Palette.Sky, low.Points) { Thickness = 0.7, Depth = 1 })
            .Add(new("largest", Mark.Line, Palette.Sky, high.Points) { Thickness = 0.7, Depth = 1 });
    }
}
