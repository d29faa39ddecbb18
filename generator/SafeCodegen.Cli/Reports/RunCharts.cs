using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Reports;

/// <summary>The charts of one run.</summary>
internal sealed class RunCharts(TracedRun run)
{
    private readonly RunTrace _trace = run.Trace;
    private readonly ControllerInfo _info = run.Summary.Info;
    private readonly StateCharts _states = new([run], [run]);

    /// <summary>Whether the command is a reference, which is no input and has its own units.</summary>
    private bool HasReferences => _info.HasReferenceModel() && !_trace.Run.Filters;

    public IReadOnlyList<Section> Sections() =>
    [
        Section("Path and margins",
            [_states.Main("path", "Path"), .. TrackedLets(), .. Margins(), .. Reserve(), .. Adaptation()]),
        new("Inputs", [.. _info.Inputs.Select(Input), .. Disturbances()]),
        new("References", HasReferences ? [.. _info.Inputs.Select(Reference)] : []),
        new("Estimates", [.. _trace.Estimates.Where(IsUnknown).Select(Estimate)]),
        Section("States", _info.States.Select(State)),
    ];

    private static bool IsUnknown(EstimateTrace estimate) => estimate.Low.Points[0].Y < estimate.High.Points[0].Y;

    /// <summary>A nominal input far past the limits runs off the chart, or it would flatten the rest.</summary>
    private static void AddNominal(Chart chart, Curve nominal)
    {
        var reach = Extent.Of(nominal.Points.Where(point => point.IsDefined()).Select(point => point.Y));
        var room = chart.UpView.Widened(1);
        var fits = room.With(reach) == room;
        chart.Add(new("nominal", Mark.Dashed, Palette.Nominal, nominal.Points) { IsInView = fits });
        if (!fits) chart.Caption = $"The nominal runs off the chart, from {Short(reach.Low)} to {Short(reach.High)}.";
    }

    private Section Section(string title, IEnumerable<Chart> charts) =>
        new(title, [.. charts.Select(chart => chart.IsOverTime ? run.WithEvents(chart, _trace.Saturated) : chart)]);

    private Chart State(string state, int i)
    {
        var chart = _states.OverTime(Chart.Numbered("state", i), $"State {state}", i);
        if (!_trace.Observed.TryGetValue(i, out var set)) return chart;

        // The first sets may be as wide as the state's whole range.
        var later = set.Low.Points.Concat(set.High.Points)
            .Where(point => point.IsDefined() && point.X > _trace.End / 10);
        if (later.Any()) chart.UpView = chart.UpView.With(Extent.Of(later.Select(point => point.Y)));
        return chart.Band("observer's set", set.Low, set.High, Palette.Sky);
    }

    private IEnumerable<Chart> Reserve() => _trace.Reserve is { } reserve
        ? [Single("reserve", "Seconds that the plan still covers", "reserve", reserve).WithZero()]
        : [];

    private IEnumerable<Chart> TrackedLets() =>
        from output in _trace.Run.Outputs.Index()
        where !_info.States.Contains(output.Item)
        select run.OverTime(Chart.Numbered("output", output.Index), $"Output {output.Item}", output.Item)
            .Line(run.Label, _trace.Outputs[output.Index], run.Color)
            .Dashed("path", _trace.Paths[output.Index], Palette.Nominal);

    private IEnumerable<Chart> Margins()
    {
        if (_info.Margins.Count == 0) yield break;
        var (closest, count) = (run.Summary.Result.Closest, _info.MainMarginCount());
        var linear = MarginLines("margins", "Margins: safe at or above 0", count).WithZero();
        var drawn = Whole(Palette.Lines.Count);
        linear.Caption = $"The least, between samples too, is {RunSummary.Describe(closest)}."
            + (count > Palette.Lines.Count ? $" Only the nearest {drawn} of {Whole(count)} are drawn." : "");
        yield return linear;

        if (closest.Margin > 0 && double.IsFinite(closest.Margin))
        {
            var logarithmic = MarginLines("margins-log", "Margins on a logarithmic scale", count);
            logarithmic.IsLogarithmic = true;
            yield return logarithmic;
        }

        if (_trace.Run.Scenario.Links.Count == 0) yield break;
        var links = Single("links", "Least link of any chain", "link", _trace.LeastLink).WithZero();
        links.Caption = "For the true plant. Links count the speed of approach too, and the enforced ranges.";
        yield return links;
    }

    private Chart MarginLines(string name, string title, int count)
    {
        var result = run.Summary.Result;
        var nearest = Enumerable.Range(0, count).OrderBy(i => result.Approaches[i].Margin).Take(Palette.Lines.Count)
            .Order();
        var chart = run.OverTime(name, title, "h");
        foreach (var (i, color) in nearest.Zip(Palette.Lines)) chart.Line(_info.Margins[i], _trace.Margins[i], color);
        return chart.Dot("least", result.Closest.Time, result.Closest.Margin, Palette.Limit);
    }

    private IEnumerable<Chart> Adaptation()
    {
        if (!_info.HasReferenceModel()) yield break;
        yield return Single("hbar", "Soft minimum of the last links", "hbar", _trace.SoftMargin).WithZero();
        yield return Single("error", "Distance from the reference model", "|e|", _trace.ErrorNorm);
        if (_info.Method == "ebsb") yield return Single("caution", "Safety buffer", "Δ", _trace.Caution);
        if (_info.Method == "ebsf") yield return Single("caution", "Weight on the worst plant", "β", _trace.Caution);
    }

    private Chart Input(string input, int i)
    {
        var chart = run.OverTime(Chart.Numbered("input", i), $"Input {input}", input)
            .Line("applied", _trace.Inputs[i], run.Color);
        run.WithLimits(chart, i);
        if (!HasReferences) AddNominal(chart, _trace.Nominals[i]);
        return run.WithEvents(chart, _trace.InputsSaturated[i]);
    }

    private Chart Reference(string input, int i) => run.WithEvents(
        run.OverTime(Chart.Numbered("reference", i), $"Reference for {input}", "r")
            .Line("safe r", _trace.References[i], run.Color)
            .Dashed("nominal r*", _trace.Nominals[i], Palette.Nominal),
        _trace.InputsSaturated[i]);

    private IEnumerable<Chart> Disturbances() => _trace.Run.Scenario.Disturbances.Select((each, i) =>
        Single(Chart.Numbered("disturbance", i), $"Disturbance {each.Name}", each.Name, _trace.Disturbances[i]));

    private Chart Estimate(EstimateTrace estimate, int i) =>
        run.OverTime(Chart.Numbered("estimate", i), estimate.Name, "value")
            .Line("estimate", estimate.Value, run.Color)
            .Dashed("truth", estimate.Truth, Palette.Ink)
            .Band("bounds", estimate.Low, estimate.High, Palette.Sky);

    private Chart Single(string name, string title, string up, Curve curve) =>
        run.OverTime(name, title, up).Line(up, curve, run.Color);
}
