using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>One run in words.</summary>
internal sealed record RunSummary(
    ControllerInfo Info, SimulationResult Result, RunAdvice Advice, bool HasNoise, bool IsAsWritten)
{
    private const int MostBarriersShown = 8;

    /// <summary>Gaussian noise has no bound, so the guard's theorem says nothing of a run with it.</summary>
    public bool IsUnderProof => Info.IsGuarded && !HasNoise;

    public string Title => $"{Info.Name} under {Name}";

    public bool HasBackup { get; init; }

    public string LongMethod => HasBackup ? MethodNames.Backup : MethodNames.Long(Info);

    public string Method => IsAsWritten ? "as written" : Name;

    public Outcome Outcome =>
        !Result.IsSafe ? Outcome.Unsafe : Doubt is null && Result.Stall is null ? Outcome.Safe : Outcome.Doubtful;

    public string Verdict => Result switch
    {
        { Diverged: true } =>
            $"UNSAFE. The run stopped after {Short(Seconds)} s: the state ran away or became NaN, "
            + "or the plant is too fast to integrate.",
        { MinMargin: double.NegativeInfinity } =>
            $"UNSAFE. {Result.Closest.Name} has no value at {Short(Result.Closest.Time)} s.",
        { MinMargin: < 0 } => $"UNSAFE. The run crossed {Result.Closest.Name}.",
        { MinRangeMargin: < 0 } => $"UNSAFE. The run crossed {Result.ClosestToRange.Name}, an enforced range.",
        { FirstLimitBreach: { } breach } =>
            $"UNSAFE. An input broke the limit {breach.Name} at {Short(breach.Time)} s.",
        _ when Doubt is { } doubt =>
            $"no barrier was crossed, but {doubt}.{(Result.Stall is null ? "" : " The run also stalled.")}",
        { Stall: { } stall } => $"no barrier was crossed, but the run stalled {Describe(stall)}.",
        _ => $"safe for all {Short(Seconds)} s{(IsUnderProof ? ", and every step was proved" : "")}.",
    };

    private string Name => HasBackup ? "the backup filter" : MethodNames.Short(Info);

    private double Seconds => Result.Steps * Info.SampleTime;

    private string? Doubt =>
        DoubtfulFlags.ToList() is [{ Flag: StepStatus.OutsideSafeSet }] && IsUnderProof && Result.OnlySoftMarginFell()
            ? DoubtOfPlant ?? "hbar fell below 0 at some steps, although no link did and every step was proved"
            : DoubtfulFlags.FirstOrDefault()?.Doubt ?? DoubtOfPlant;

    private IEnumerable<StatusWords> DoubtfulFlags =>
        StatusWords.All.Where(status => status.Doubt is not null && Result.StepsWith(status.Flag) > 0);

    private string? DoubtOfPlant =>
        Result is { ObserverMisses: > 0, QuantityOutOfRange: null } ? "the truth left the observer's set"
        : !Result.TruthStayedInSets ? "the true plant was not one that the controller allows for"
        : Result.Contradictions > 0 ? "the measurements contradicted the spec, so the guard's proof does not apply"
        : !Result.MarginsAreBounded ? "a margin stayed too near 0 to rule out a crossing between substeps"
        : null;

    public static string Describe(Approach approach) => double.IsPositiveInfinity(approach.Margin)
        ? "none"
        : $"{Short(approach.Margin)} ({approach.Name}, at {Short(approach.Time)} s)";

    /// <param name="inSpans">The input's variation in spans of its limits; null or NaN where it lacks one.</param>
    public static string Jitter(ControllerInfo info, double ofReference, double ofInput, double? inSpans)
    {
        if (info.HasReferenceModel())
            return $"{Short(ofReference)} (total variation of r; of the input, {Short(ofInput)})";
        var spans = inSpans is null or double.NaN ? "" : $"; {Short(inSpans)} spans of its limits";
        return $"{Short(ofInput)} (total variation of the input{spans})";
    }

    public IEnumerable<(string Label, string Text)> Facts() =>
        [("Method", LongMethod), .. Margins(), .. Effort(), .. Troubles()];

    private string Describe(Stall stall) =>
        $"from {Short(stall.Since)} s on, at {Named(Info.States, stall.State)}"
        + (stall.Nearest is null ? "" : $", against {stall.Nearest}");

    private IEnumerable<(string, string)> Margins()
    {
        // Barriers have their own units, so the least of them all can hide the one that matters.
        var barriers = Result.Approaches.Take(Info.BarrierCount).OrderBy(approach => approach.Margin)
            .Take(MostBarriersShown);
        yield return ("Least margin", string.Join('\n', barriers.DefaultIfEmpty(Result.Closest).Select(Describe)));
        if (Info.BarrierCount > 0 && Result.ClosestToRange.Name is not null)
            yield return ("Nearest range", Describe(Result.ClosestToRange));
        if (Result.CoupledLimits.Count > 0)
        {
            yield return ("Input limits",
                string.Join('\n', Result.CoupledLimits.Take(MostBarriersShown).Select(Describe)));
        }

        if (Result.LeastLink.Name is not null) yield return ("Least link", Describe(Result.LeastLink));
        if (Info.HasReferenceModel()) yield return ("Least hbar", Short(Result.MinSoftMargin));
    }

    private IEnumerable<(string, string)> Effort()
    {
        if (Result.RmsMiss is not null)
            yield return ("Tracking error", $"{Short(Result.RmsMiss)} (rms distance from the path)");
        if (Info.HasReferenceModel())
            yield return ("Largest |e|", $"{Short(Result.MaxError)} (distance from the reference model)");
        yield return ("Jitter", Jitter(Info, Result.Variation, Result.InputVariation, Result.RelativeInputVariation));
        if (Advice.Chattering is { } chatter) yield return ("Chatter", chatter);
        yield return ("Largest input", Short(Result.MaxInput));
    }

    private IEnumerable<(string, string)> Troubles()
    {
        if (Result.QuantityOutOfRange is { } quantity)
            yield return ("Truth", $"{quantity} was outside its range in the spec, so the proof does not apply");
        else if (Result.FirstObserverMiss is var (lostAt, lost))
            yield return ("Truth", $"{lost} left the observer's set at {Short(lostAt)} s, so the proof does not apply");
        else if (!Result.TruthStayedInSets)
            yield return ("Truth", "outside the controller's parameter sets, so the proof does not apply");

        List<string> counts = [$"{Whole(Result.Steps)} in all"];
        counts.AddRange(StatusWords.All.Where(status => Result.StepsWith(status.Flag) > 0)
            .Select(status => $"{Whole(Result.StepsWith(status.Flag))} {status.OfStep}"));
        if (Result.Contradictions > 0)
            counts.Add($"{Whole(Result.Contradictions)} whose measurement contradicted the spec");
        if (Result.ObserverMisses > 0)
            counts.Add($"{Whole(Result.ObserverMisses)} with the truth outside the observer's set");
        if (Result.LimitBreaches > 0) counts.Add($"{Whole(Result.LimitBreaches)} that broke a slew or coupled limit");
        yield return ("Steps", string.Join('\n', counts));

        if (Result.FirstUnsafeStep is var (time, first))
        {
            var troubles = StatusWords.All.Where(status => first.HasFlag(status.Flag) && status.Doubt is not null);
            yield return ("First trouble",
                $"at {Short(time)} s, a step {string.Join(", ", troubles.Select(status => status.OfStep))}");
        }

        if (Advice.Broken is { } broken) yield return ("Assumption", broken.Finding);
        if (Result.FirstCrossing is { } crossing)
        {
            var warning = Result.CrossedUnwarned ? ", with every status until then safe" : "";
            yield return ("First crossing", $"{crossing.Name}, at {Short(crossing.Time)} s{warning}");
        }

        if (Result.Stall is { } stall && Doubt is not null) yield return ("Stalled", Describe(stall));
        if (Advice.Next is { } next) yield return ("Next", next);
    }
}
