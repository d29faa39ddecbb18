using System.Text.Json;
using System.Text.Json.Nodes;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>One run in words and as JSON.</summary>
internal sealed record RunSummary(ControllerInfo Info, SimulationResult Result)
{
    private const int MostBarriersShown = 8;

    private static readonly (StepStatus Flag, string Words)[] Statuses =
    [
        (StepStatus.Modified, "with the wish modified"),
        (StepStatus.Saturated, "at an input limit"),
        (StepStatus.Infeasible, "with no safe input"),
        (StepStatus.OutsideSafeSet, "with hbar or a link below 0"),
        (StepStatus.AssumptionBroken, "with an assumption of the proof broken"),
        (StepStatus.NotFinite, "with a value that was not finite"),
        (StepStatus.ParameterOutOfRange, "with a parameter out of range"),
        (StepStatus.IdentificationConflict, "where SMID contradicted its sets"),
    ];

    /// <summary>What to change, if anything.</summary>
    public string? Advice { get; init; }

    public string Method => MethodName(Info.Method, Info.UsesSmid);

    public string Verdict => Result switch
    {
        { Diverged: true } => $"UNSAFE. The run stopped after {Short(Seconds)} s: the state ran away or became NaN, or the plant is too fast to integrate.",
        { MinMargin: double.NegativeInfinity } => $"UNSAFE. {Result.Closest.Name} has no value at {Short(Result.Closest.Time)} s.",
        { MinMargin: < 0 } => $"UNSAFE. The run crossed {Result.Closest.Name}.",
        { MinRangeMargin: < 0 } => $"UNSAFE. The run crossed {Result.ClosestToRange.Name}, an enforced range.",
        _ when Result.StepsWith(StepStatus.NotFinite) > 0 => "no barrier was crossed, but some steps met a NaN or an infinity and only repeated their input.",
        _ when Result.StepsWith(StepStatus.Infeasible) > 0 => "no barrier was crossed, but at some steps no input met the safety constraint.",
        _ when Result.StepsWith(StepStatus.OutsideSafeSet) > 0 =>
            "no barrier was crossed, but some steps were outside the safe set, so a longer run might cross one.",
        _ when Result.StepsWith(StepStatus.AssumptionBroken) > 0 => "no barrier was crossed, but at some steps an assumption of the proof was broken.",
        _ when Result.StepsWith(StepStatus.ParameterOutOfRange) > 0 => "no barrier was crossed, but at some steps a parameter was outside its range.",
        _ when Result.StepsWith(StepStatus.IdentificationConflict) > 0 =>
            "no barrier was crossed, but at some steps SMID's measurements contradicted its sets.",
        _ => $"safe for all {Short(Seconds)} s.",
    };

    private double Seconds => Result.Steps * Info.SampleTime;

    /// <summary>A method as the literature writes it.</summary>
    public static string MethodName(string method, bool smid) =>
        method switch { "acbf" => "aCBF", "racbf" => "RaCBF", "ideal" => "ideal", _ => method.ToUpperInvariant() } + (smid ? " + SMID" : "");

    public static string Describe(Approach approach) =>
        double.IsPositiveInfinity(approach.Margin) ? "none" : $"{Short(approach.Margin)} ({approach.Name}, at {Short(approach.Time)} s)";

    public IEnumerable<(string Label, string Text)> Facts()
    {
        // Barriers have their own units, so the least of them all can hide the one that matters.
        var barriers = Result.Approaches.Take(Info.BarrierCount).OrderBy(approach => approach.Margin).Take(MostBarriersShown).DefaultIfEmpty(Result.Closest);
        yield return ("Least margin", string.Join('\n', barriers.Select(Describe)));
        if (Info.BarrierCount > 0 && Result.ClosestToRange.Name is not null) yield return ("Nearest range", Describe(Result.ClosestToRange));
        yield return ("Least hbar", Short(Result.MinSoftMargin));
        if (Result.RmsMiss is not null) yield return ("Tracking error", $"{Short(Result.RmsMiss)} (rms distance from the path)");
        yield return ("Largest |e|", $"{Short(Result.MaxError)} (distance from the reference model)");
        yield return ("Jitter", $"{Short(Result.Variation)} (total variation of r; of the input, {Short(Result.InputVariation)})");
        yield return ("Largest input", Short(Result.MaxInput));
        if (!Result.TruthStayedInSets) yield return ("Truth", "outside the controller's parameter sets, so the proof does not apply");
        var counts = Statuses.Where(status => Result.StepsWith(status.Flag) > 0).Select(status => $"{Whole(Result.StepsWith(status.Flag))} {status.Words}");
        yield return ("Steps", string.Join('\n', counts.Prepend($"{Whole(Result.Steps)} in all")));
        if (Result.FirstUnsafeStep is var (time, first))
        {
            var troubles = Statuses.Where(status => first.HasFlag(status.Flag) && !status.Flag.IsSafe()).Select(status => status.Words);
            yield return ("First trouble", $"at {Short(time)} s, a step {string.Join(" and ", troubles)}");
        }

        if (Advice is not null) yield return ("Next", Advice);
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["name"] = Info.Name,
            ["method"] = Info.Method,
            ["smid"] = Info.UsesSmid,
            ["safe"] = Result.IsSafe,
            ["diverged"] = Result.Diverged,
            ["min_margin"] = Json(Result.MinMargin),
            ["min_margin_barrier"] = Result.Closest.Name,
            ["min_margin_time"] = Result.Closest.Time,
            ["min_range_margin"] = Json(Result.MinRangeMargin),
            ["min_hbar"] = Json(Result.MinSoftMargin),
            ["rms_miss"] = Json(Result.RmsMiss),
            ["max_error"] = Json(Result.MaxError),
            ["variation"] = Json(Result.Variation),
            ["input_variation"] = Json(Result.InputVariation),
            ["max_input"] = Json(Result.MaxInput),
            ["truth_in_sets"] = Result.TruthStayedInSets,
            ["max_substeps"] = Result.MaxSubsteps,
            ["steps"] = Result.Steps,
        };
        foreach (var (flag, _) in Statuses) json[$"{JsonNamingPolicy.SnakeCaseLower.ConvertName(flag.ToString())}_steps"] = Result.StepsWith(flag);
        return json;
    }
}
