namespace SafeCodegen.Cli.Reports;

/// <summary>The charts that lay several methods over each other: without SMID and, beside that on the same scale, with it.</summary>
internal sealed class ComparisonCharts(IReadOnlyList<TracedRun> runs)
{
    public IReadOnlyList<Section> Sections() =>
    [
        new("Paths", Pair("paths", "Paths", (name, title, group) => new StateCharts(group, runs).Tracked(name, title))),
        new("Margins", Overlay("margins", "Least margin", "h", trace => trace.LeastMargin)),
        new("References and inputs", [.. runs[0].Summary.Info.Inputs.SelectMany(Input)]),
        new("Distance from the reference model", Overlay("error", "Model error", "|e|", trace => trace.ErrorNorm)),
    ];

    private IEnumerable<Chart> Input(string input, int i) =>
    [
        .. Overlay(RunCharts.Numbered("reference", i), $"Reference for {input}", "r", trace => trace.References[i]),
        .. Overlay(RunCharts.Numbered("input", i), $"Input {input}", "u", trace => trace.Inputs[i]),
    ];

    private List<Chart> Overlay(string name, string title, string up, Func<RunTrace, Curve> curve) => Pair(name, title, (fullName, fullTitle, group) =>
    {
        var values = runs.SelectMany(run => curve(run.Trace).Points).Where(point => point.IsDefined()).Select(point => point.Y).Append(0).ToList();
        var room = 0.05 * (values.Max() - values.Min()) + 1e-9;
        var plot = Plot.OverTime(fullTitle, up, group[0].Trace.Scenario.Duration).Up(values.Min() - room, values.Max() + room).Level(null, 0, Palette.Muted);

        // Jitter fills an area, so it goes under the calmer lines.
        foreach (var run in group.OrderByDescending(run => run.Summary.Result.Variation)) plot.Line(run.Label, curve(run.Trace).Points, run.Color);
        return plot.ToChart(fullName);
    });

    private List<Chart> Pair(string name, string title, Func<string, string, IReadOnlyList<TracedRun>, Chart> draw) =>
    [
        .. runs.Select(run => run.Summary.Info.UsesSmid).Distinct().Select(smid => draw(
            smid ? $"{name}-smid" : name,
            $"{title}, {(smid ? "with" : "without")} SMID",
            [.. runs.Where(run => run.Summary.Info.UsesSmid == smid || run.Summary.Info.Method == "ideal")])),
    ];
}
