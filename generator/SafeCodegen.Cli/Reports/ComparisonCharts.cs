namespace SafeCodegen.Cli.Reports;

/// <summary>The charts that lay several methods over each other: without SMID, and beside that with it.</summary>
internal sealed class ComparisonCharts(IReadOnlyList<TracedRun> runs)
{
    public IReadOnlyList<Section> Sections() =>
    [
        new("Paths", Pair("paths", "Paths", StateCharts.Tracked)),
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
        var plot = Plot.OverTime(fullTitle, up, group[0].Trace.Scenario.Duration).Level(null, 0, Palette.Muted);
        foreach (var (summary, trace) in group) plot.Line(summary.Method, curve(trace).Points, Palette.OfMethod(summary.Info.Method));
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
