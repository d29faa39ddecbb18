using OxyPlot;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Reports;

/// <summary>The charts of one run.</summary>
internal sealed class RunCharts(TracedRun run)
{
    private readonly RunTrace _trace = run.Trace;
    private readonly Runtime.ControllerInfo _info = run.Summary.Info;
    private readonly StateCharts _states = new([run], [run]);

    public IReadOnlyList<Section> Sections() =>
    [
        new("Path and margins", [_states.Tracked("path", "Path"), .. Margins(), .. Adaptation()]),
        new("References and inputs", [.. _info.Inputs.SelectMany(Input)]),
        new("Estimates", [.. _trace.Estimates.Where(IsUnknown).Select(Estimate)]),
        new("States", [.. _info.States.Select((state, i) => _states.OverTime(Numbered("state", i), $"State {state}", i))]),
    ];

    /// <summary>Files are numbered, not named after the spec's words, which may differ only in case.</summary>
    public static string Numbered(string name, int index) => $"{name}-{Figures.Whole(index + 1)}";

    private IEnumerable<Chart> Margins()
    {
        var count = _info.BarrierCount > 0 ? _info.BarrierCount : _info.Margins.Count;
        var nearest = Enumerable.Range(0, count).OrderBy(i => _trace.Margins[i].Points.Min(point => point.Y)).Take(Palette.Lines.Count).Order();
        var plot = OverTime("Margins: safe at or above 0", "h").Level(null, 0, Palette.Ink);
        foreach (var (i, color) in nearest.Zip(Palette.Lines)) plot.Line(_info.Margins[i], _trace.Margins[i].Points, color);
        var omitted = count > Palette.Lines.Count ? $" Only the nearest {Figures.Whole(Palette.Lines.Count)} of {Figures.Whole(count)} are drawn." : "";
        yield return plot.ToChart("margins", $"The least, between samples too, is {RunSummary.Describe(run.Summary.Result.Closest)}.{omitted}");
        yield return OverTime("Soft minimum of all barriers", "hbar").Level(null, 0, Palette.Ink).Line("hbar", _trace.SoftMargin.Points, Palette.Blue)
            .ToChart("hbar", "It counts the speed of approach too, and the enforced ranges.");
    }

    private IEnumerable<Chart> Adaptation()
    {
        yield return Single("error", "Distance from the reference model", "|e|", _trace.ErrorNorm);
        if (_info.Method == "ebsb") yield return Single("caution", "Safety buffer", "Δ", _trace.Caution);
        if (_info.Method == "ebsf") yield return Single("caution", "Weight on the worst plant", "β", _trace.Caution);
    }

    private IEnumerable<Chart> Input(string input, int i) =>
    [
        OverTime($"Reference for {input}", "r").Line("safe r", _trace.References[i].Points, Palette.Blue)
            .Line("wished r*", _trace.Wishes[i].Points, Palette.Vermilion, LineStyle.Dash).ToChart(Numbered("reference", i)),
        Single(Numbered("input", i), $"Input {input}", "u", _trace.Inputs[i]),
    ];

    private static bool IsUnknown(EstimateTrace estimate) => estimate.Low.Points[0].Y < estimate.High.Points[0].Y;

    private Chart Estimate(EstimateTrace estimate, int i) =>
        OverTime(estimate.Name, "value").Band("bounds", estimate.Low, estimate.High, Palette.Sky).Line("estimate", estimate.Value.Points, Palette.Blue)
            .Level("truth", estimate.Truth, Palette.Vermilion).ToChart(Numbered("estimate", i));

    private Chart Single(string name, string title, string up, Curve curve) => OverTime(title, up).Line(up, curve.Points, Palette.Blue).ToChart(name);

    private Plot OverTime(string title, string up) => Plot.OverTime(title, up, _trace.Scenario.Duration);
}
