using System.Text.Json.Nodes;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Replay;

/// <summary>What a replay found, as words and as JSON.</summary>
internal sealed class ReplaySummary(
    Spec spec, Log log, ObserverRun observer, FilterRun filter, IReadOnlyList<Widening> widenings)
{
    private const int NamedStretches = 3;

    private const string Basis = "A contradiction proves that the machine or its log is not as the spec says. "
        + "A log with none is evidence, not proof: it shows only what the machine did, "
        + "and the observer's set is wider than need be.";

    public string Verdict => observer.FirstContradiction is var (time, line)
        ? $"the log contradicts the spec, first at {Time(time)} s (line {Whole(line)}), "
            + $"in {Whole(observer.Contradictions)} of {Count(log.RowCount, "row")}."
        : IsMostlyUnchecked
            ? $"the log has no contradiction, but only {Whole(observer.Checked)} of {Count(log.RowCount, "row")} "
                + "could be checked."
            : $"the log bears the spec out, with no contradiction in {Count(log.RowCount, "row")}.";

    private bool IsMostlyUnchecked => 2 * observer.Checked < log.RowCount;

    private IEnumerable<(UnknownSpec Unknown, ValueRange Left)> Unknowns => spec.Plant.Unknowns.Zip(observer.Unknowns);

    private IEnumerable<StateSpec> Unmeasured => spec.States.Where(state => !state.IsMeasured);

    public IEnumerable<(string Label, string Text)> Facts()
    {
        yield return ("Log", $"{Time(log.Start)} to {Time(log.End)} s"
            + (log.Gaps > 0 ? $", with {Count(log.Gaps, "gap")}" : "")
            + $". {Whole(observer.Checked)} rows were checked.");
        var renamed = log.Columns.Where(column => column.Name != column.Heading)
            .Select(column => $"{column.Name} is '{column.Heading}'").ToList();
        if (renamed.Count > 0) yield return ("Columns", string.Join(", ", renamed));
        if (widenings.Count > 0) yield return ("Would do", Remedies());
        if (Unknowns.Any(each => each.Unknown.Range.Width > 0)) yield return ("Unknowns", UnknownsInWords());
        foreach (var state in Unmeasured)
            yield return (state.Name, $"known to ±{Short(observer.MeanRadius(state.Symbol.Index))} on average");
        yield return ("Filter", Interventions());
    }

    public JsonObject AsJson() => new()
    {
        ["rows"] = log.RowCount,
        ["contradictions"] = observer.Contradictions,
        ["first_contradiction_time"] = Json(observer.FirstContradiction?.Time),
        ["unknowns"] = new JsonObject(Unknowns.Select(each => KeyValuePair.Create(each.Unknown.Name, Pair(each.Left)))),
        ["first_contradiction_line"] = observer.FirstContradiction?.Line,
        ["widening"] = widenings.Count == 0
            ? null
            : new JsonObject(widenings.Select(widening => KeyValuePair.Create(widening.Key, Bounds(widening)))),
        ["checked_rows"] = observer.Checked,
        ["gaps"] = log.Gaps,
        ["jitter"] = log.Jitter,
        ["mean_radius"] = Json(
            Unmeasured.Select(state => state.Name),
            Unmeasured.Select(state => observer.MeanRadius(state.Symbol.Index))),
        ["interventions"] = filter.Interventions,
        ["intervention_times"] = new JsonArray([.. filter.Stretches.Select(Pair)]),
        ["notes"] = new JsonArray([.. log.Notes.Select(note => (JsonNode)note)]),
    };

    public Report AsReport(IReadOnlyList<Section> sections) =>
        new($"{spec.Name} against a log", char.ToUpperInvariant(Verdict[0]) + Verdict[1..],
            observer.Contradictions > 0 ? Outcome.Unsafe
            : log.Notes.Count > 0 || IsMostlyUnchecked ? Outcome.Doubtful
            : Outcome.Safe)
        {
            Tables = [new("Result", Facts())],
            Notes = log.Notes,
            Sections = sections,
            Basis = Basis,
        };

    /// <summary>With all of its digits, as a log's times may count from long ago.</summary>
    private static string Time(double seconds) => Exact(Math.Round(seconds, 9));

    private static JsonNode? Pair(ValueRange range) => new JsonArray(Json(range.Low), Json(range.High));

    private static JsonNode? Bounds(Widening widening) => widening switch
    {
        { Bounds: null } => null,
        { Key: Allowances.Delay, Bounds: [var delay] } => Pair(delay.Bound),
        _ => new JsonObject(widening.Bounds.Select(each => KeyValuePair.Create(
            each.Name, widening.Key == Allowances.Error ? Json(each.Bound.High) : Pair(each.Bound)))),
    };

    private string Remedies()
    {
        var lines = widenings.Select(widening => $"{widening.Key}: " + (widening.Bounds is null
            ? "none that was tried"
            : string.Join(
                ", ", widening.Bounds.Select(each => Allowances.Describe(widening.Key, each.Name, each.Bound)))));
        return string.Join('\n', lines) + "\nAny one is the least widening found that leaves no contradiction. "
            + "If none is credible, check the equations, the unknowns' ranges, and the log's units.";
    }

    private string UnknownsInWords() =>
        string.Join('\n', Unknowns.Where(each => each.Unknown.Range.Width > 0).Select(each =>
            $"{each.Unknown.Name}: " + (each.Left == each.Unknown.Range
                ? $"still {each.Left.Describe()}"
                : $"{Outward(each.Left).Describe()}, of {each.Unknown.Range.Describe()}")))
        + (observer.Contradictions > 0 ? "\nSince the last contradiction, and only if the spec were right." : "");

    private static ValueRange Outward(ValueRange range) =>
        new(-Digits.Ceiling(-range.Low, 4), Digits.Ceiling(range.High, 4));

    private string Interventions()
    {
        if (!filter.HasJudged) return "Not judged: no stretch of the log is long enough for the observer to settle.";
        if (filter.Interventions == 0) return "It would have let every input pass.";
        var named = filter.Stretches.Take(NamedStretches).Select(stretch =>
            stretch.Width == 0 ? $"{Time(stretch.Low)} s" : $"{Time(stretch.Low)} to {Time(stretch.High)} s");
        var others = filter.StretchCount - NamedStretches;
        return $"It would have stepped in on {Count(filter.Interventions, "row")}: {string.Join(", ", named)}"
            + (others > 0 ? $", and {Count(others, "more time")}." : ".");
    }
}
