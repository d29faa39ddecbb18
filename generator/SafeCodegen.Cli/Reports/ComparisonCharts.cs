using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;

namespace SafeCodegen.Cli.Reports;

/// <summary>
/// The charts that lay several methods over each other: without SMID and, on the same scale, with it.
/// </summary>
internal sealed class ComparisonCharts(IReadOnlyList<TracedRun> runs)
{
    public IReadOnlyList<Section> Sections() =>
    [
        new("Paths", Pair(runs, "paths", "Paths", Paths)),
        new("Margins", Overlay(runs, "margins", "Least margin", "h", trace => trace.LeastMargin, WithZero)),
        new("References and inputs", [.. runs[0].Summary.Info.Inputs.SelectMany(Input)]),
        new("Distance from the reference model",
            Overlay(WithModel, "error", "Model error", "|e|", trace => trace.ErrorNorm, WithZero)),
    ];

    private List<TracedRun> WithModel => [.. runs.Where(run => run.Summary.Info.HasReferenceModel())];

    private static Chart WithZero(Chart chart) => chart.WithZero();

    private static List<Chart> Overlay(
        IReadOnlyList<TracedRun> shown, string name, string title, string up,
        Func<RunTrace, Curve> curve, Func<Chart, Chart> addLevels)
    {
        var charts = Pair(shown, name, title, (fullName, fullTitle, group) =>
        {
            // Jitter fills an area, so it goes under the calmer lines.
            var chart = group[0].OverTime(fullName, fullTitle, up);
            foreach (var run in group)
            {
                var line = new Layer(run.Label, Mark.Line, run.Color, curve(run.Trace).Points);
                chart.Add(line with { Depth = run.Summary.Result.Variation });
            }

            return addLevels(chart);
        });
        var view = charts.Select(chart => chart.UpView).DefaultIfEmpty()
            .Aggregate((first, second) => first.With(second));
        charts.ForEach(chart => chart.UpView = view);
        return charts;
    }

    private static List<Chart> Pair(
        IReadOnlyList<TracedRun> shown, string name, string title,
        Func<string, string, IReadOnlyList<TracedRun>, Chart> draw)
    {
        var sides = shown.Select(run => run.Summary.Info.UsesSmid).Distinct().ToList();
        return sides.ConvertAll(smid => draw(
            smid ? $"{name}-smid" : name,
            sides.Count == 1 && !smid ? title : $"{title}, {(smid ? "with" : "without")} SMID",
            [.. shown.Where(run => run.Summary.Info.UsesSmid == smid || run.Summary.Info.IsIdeal())]));
    }

    private Chart Paths(string name, string title, IReadOnlyList<TracedRun> group) =>
        new StateCharts(group, runs).Main(name, title);

    private IEnumerable<Chart> Input(string input, int i) =>
    [
        .. Overlay(WithModel, Chart.Numbered("reference", i), $"Reference for {input}", "r",
            trace => trace.References[i], WithZero),
        .. Overlay(runs, Chart.Numbered("input", i), $"Input {input}", input,
            trace => trace.Inputs[i], chart => runs[0].WithLimits(chart, i)),
    ];
}
