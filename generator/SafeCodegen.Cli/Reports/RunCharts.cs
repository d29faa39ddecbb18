using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Reports;

/// <summary>The charts of one run.</summary>
internal sealed class RunCharts(TracedRun run)
{
    private readonly RunTrace _trace = run.Trace;
    private readonly ControllerInfo _info = run.Summary.Info;
    private readonly StateCharts _states = new([run], [run]);

    public IReadOnlyList<Section> Sections() =>
    [
        Section("Path and margins", [_states.Main("path", "Path"), .. TrackedLets(), .. Margins(), .. Adaptation()]),
        new("Inputs", [.. Inputs(), .. Disturbances()]),
        new("Estimates", [.. _trace.Estimates.Where(IsUnknown).Select(Estimate)]),
        Section("States", _info.States.Select(State)),
    ];

    private static bool IsUnknown(EstimateTrace estimate) => estimate.Low.Points[0].Y < estimate.High.Points[0].Y;

    private Section Section(string title, IEnumerable<Chart> charts) =>
        new(title, [.. charts.Select(chart => chart.IsOverTime ? run.WithEvents(chart, _trace.Saturated) : chart)]);

    private Chart State(string state, int i) => _states.OverTime(Chart.Numbered("state", i), $"State {state}", i);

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
        var drawn = Figures.Whole(Palette.Lines.Count);
        linear.Caption = $"The least, between samples too, is {RunSummary.Describe(closest)}."
            + (count > Palette.Lines.Count ? $" Only the nearest {drawn} of {Figures.Whole(count)} are drawn." : "");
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

    private IEnumerable<Chart> Inputs() =>
        _info.Inputs.SelectMany((input, i) =>
            Input(input, i).Select(chart => run.WithEvents(chart, _trace.InputsSaturated[i])));

    private IEnumerable<Chart> Input(string input, int i)
    {
        var applied = run.OverTime(Chart.Numbered("input", i), $"Input {input}", input)
            .Line("applied", _trace.Inputs[i], run.Color);
        yield return run.WithLimits(applied, i);

        // A nominal input can be far past the limits, where it would flatten the applied one, so it has a chart of its
        // own.
        if (_info.HasReferenceModel() && !_trace.Run.Filters)
        {
            yield return run.OverTime(Chart.Numbered("reference", i), $"Reference for {input}", "r")
                .Line("safe r", _trace.References[i], run.Color)
                .Dashed("nominal r*", _trace.Nominals[i], Palette.Nominal);
        }
        else
        {
            var chart = run.OverTime(Chart.Numbered("nominal", i), $"Nominal and applied {input}", input)
                .Line("applied", _trace.Inputs[i], run.Color)
                .Dashed("nominal", _trace.Nominals[i], Palette.Nominal);
            yield return run.WithLimits(chart, i);
        }
    }

    private IEnumerable<Chart> Disturbances() => _trace.Run.Scenario.Disturbances.Select((each, i) =>
        Single(Chart.Numbered("disturbance", i), $"Disturbance {each.Name}", each.Name, _trace.Disturbances[i]));

    private Chart Estimate(EstimateTrace estimate, int i) =>
        run.OverTime(Chart.Numbered("estimate", i), estimate.Name, "value")
            .Line("estimate", estimate.Value, run.Color)
            .Levels("truth", Palette.Ink, estimate.Truth)
            .Band("bounds", estimate.Low, estimate.High, Palette.Sky);

    private Chart Single(string name, string title, string up, Curve curve) =>
        run.OverTime(name, title, up).Line(up, curve, run.Color);
}
