using System.Text.Json.Nodes;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>A campaign of at least one run, in words and as JSON.</summary>
/// <param name="Replay">The command line that repeats the worst run.</param>
internal sealed record CampaignSummary(
    RunSummary Worst, IReadOnlyList<string> Unknowns, CampaignOptions Options, CampaignResult Result, string Replay)
{
    private const string SafeSetMeaning =
        "The safe set is smaller than what the barriers allow: it also limits the speed of approach. "
        + "A run that leaves it has crossed nothing yet, but is no longer sure to stop in time.";

    public Outcome Outcome => !Result.IsSafe ? Outcome.Unsafe : Doubt is null ? Outcome.Safe : Outcome.Doubtful;

    public string Verdict => Result switch
    {
        { Violations: > 0 } => $"UNSAFE. {Count(Result.Violations, "violation")} in {Runs}.",
        { RangeViolations: > 0 } => $"UNSAFE. {Whole(Result.RangeViolations)} of {Runs} left an enforced range.",
        { LimitViolations: > 0 } => $"UNSAFE. {Whole(Result.LimitViolations)} of {Runs} broke a slew or coupled limit.",
        _ when Doubt is { } doubt => $"0 violations in {Runs}: no barrier was crossed, but {doubt}.",
        _ when Worst.IsUnderProof && Worst.Result.Links.Count == 0 => $"0 violations in {Runs}. Every step was proved.",
        _ when Worst.IsUnderProof => $"0 violations in {Runs}. Every step was proved, and no link was ever negative.",
        _ => $"0 violations in {Runs}.",
    };

    private ControllerInfo Info => Worst.Info;

    private string Runs
    {
        get
        {
            var shard = Options.ShardCount > 1 ? $", shard {Whole(Options.Shard)} of {Whole(Options.ShardCount)}" : "";
            return $"{Count(Result.Runs, Options.Hostile ? "hostile run" : "run")} (seed {Whole(Options.Seed)}{shard})";
        }
    }

    /// <summary>What happened in some runs short of a violation, the gravest first.</summary>
    private IEnumerable<(long Runs, string Words)> Doubts => new (long Runs, string Words)[]
    {
        (Result.NotFiniteRuns, "had a step with a value that was not finite"),
        (Result.UnprovedRuns, "had a step that the guard could not prove"),
        (Result.NegativeLinkRuns, "left the safe set, with a link below 0"),
        (SoftMarginDips, "left the safe set, with hbar below 0"),
        (Result.InfeasibleRuns, "had a step with no safe input"),
        (Result.AssumptionBrokenRuns, "had a step with an assumption of the proof broken"),
        (Result.ObserverMissRuns, "had the truth outside the observer's set"),
        (Result.TruthLeftSets - Result.ObserverMissRuns, "had the truth outside the parameter sets"),
        (TroubledRuns, "had a step whose status was not safe"),
        (Result.ContradictedRuns, "had measurements that contradicted the spec"),
        (Result.UnboundedRuns, "had a margin too near 0 to rule out a crossing between substeps"),
        (Result.StalledRuns, "stalled short of a safe goal"),
    }.Where(found => found.Runs > 0);

    /// <summary>Only the paper's laws, with no guard, rest their safety on h̄.</summary>
    private long SoftMarginDips => Info.HasReferenceModel() && !Info.IsGuarded ? Result.SoftMarginDips : 0;

    /// <summary>0 where one kind of trouble already accounts for as many runs.</summary>
    private long TroubledRuns
    {
        get
        {
            long[] byKind =
            [
                Result.NotFiniteRuns, Result.UnprovedRuns, Result.NegativeLinkRuns, Result.InfeasibleRuns,
                Result.AssumptionBrokenRuns,
            ];
            return Result.TroubledRuns > byKind.Max() ? Result.TroubledRuns : 0;
        }
    }

    private string? Doubt => Doubts.Select(found => $"{Whole(found.Runs)} {found.Words}").FirstOrDefault();

    public void Print(Terminal terminal)
    {
        terminal.Paragraph($"{Worst.Title}: {Verdict}");
        terminal.Facts(Facts());

        // Not wrapped, so that it can be pasted.
        terminal.Out.WriteLine("Replay the worst run with:");
        terminal.Out.WriteLine($"  {Replay}");
    }

    public IEnumerable<(string Label, string Text)> Facts()
    {
        var about = Result.MedianIsExact ? "" : "about ";
        yield return ("Method", Worst.LongMethod);
        yield return ("Least margin", $"{Short(Result.MinMargin)} (median {about}{Short(Result.MedianMargin)})");
        if (!double.IsPositiveInfinity(Result.MinLink)) yield return ("Least link", Short(Result.MinLink));
        yield return ("Median jitter", about + RunSummary.Jitter(
            Info, Result.MedianVariation, Result.MedianInputVariation, Result.MedianRelativeInputVariation));

        (long Runs, string Words)[] events =
        [
            (Result.Diverged, "diverged"),
            (Result.RangeViolations, "left an enforced range"),
            (Result.LimitViolations, "broke a slew or coupled limit"),
            (Result.UnwarnedRuns, "crossed with every status until then safe"),
            .. Doubts,
        ];
        var seen = events.Where(found => found.Runs > 0).Select(found => $"{Whole(found.Runs)} {found.Words}").ToList();
        if (seen.Count > 0) yield return ("Runs", string.Join('\n', seen));
        if (Result.BackupSteps > 0) yield return ("Backup", $"followed at {Count(Result.BackupSteps, "step")} in all");
        if (Result.IsSafe && (Result.NegativeLinkRuns > 0 || SoftMarginDips > 0))
            yield return ("Safe set", SafeSetMeaning);

        var plant = Unknowns.Count == 0 ? "the one plant" : Named(Unknowns, Result.Worst!.Options.Truth!);
        var fate = Worst.Result.IsSafe ? $"margin {RunSummary.Describe(Worst.Result.Closest)}" : Worst.Verdict;
        yield return ("Worst run", $"{plant}\n{fate}");
        if (Worst.Advice.Broken is { } broken) yield return ("Assumption", broken.Finding);
        if (Outcome != Outcome.Safe && Worst.Advice.Next is { } next) yield return ("Next", next);
    }

    public JsonObject ToJson() => new()
    {
        ["name"] = Info.Name,
        ["method"] = Info.Method,
        ["smid"] = Info.UsesSmid,
        ["guard"] = Info.IsGuarded,
        ["hostile"] = Options.Hostile,
        ["seed"] = Options.Seed,
        ["shard"] = $"{Whole(Options.Shard)}/{Whole(Options.ShardCount)}",
        ["safe"] = Result.IsSafe,
        ["runs"] = Result.Runs,
        ["violations"] = Result.Violations,
        ["range_violations"] = Result.RangeViolations,
        ["limit_violations"] = Result.LimitViolations,
        ["diverged"] = Result.Diverged,
        ["unwarned_runs"] = Result.UnwarnedRuns,
        ["unproved_runs"] = Result.UnprovedRuns,
        ["negative_link_runs"] = Result.NegativeLinkRuns,
        ["hbar_dips"] = Result.SoftMarginDips,
        ["infeasible_runs"] = Result.InfeasibleRuns,
        ["assumption_broken_runs"] = Result.AssumptionBrokenRuns,
        ["not_finite_runs"] = Result.NotFiniteRuns,
        ["contradicted_runs"] = Result.ContradictedRuns,
        ["stalled_runs"] = Result.StalledRuns,
        ["unbounded_runs"] = Result.UnboundedRuns,
        ["truth_left_sets"] = Result.TruthLeftSets,
        ["observer_miss_runs"] = Result.ObserverMissRuns,
        ["backup_steps"] = Result.BackupSteps,
        ["min_margin"] = Json(Result.MinMargin),
        ["min_margins"] = Json(Result.MinMargins.Keys, Result.MinMargins.Values),
        ["min_link"] = Json(Result.MinLink),
        ["median_margin"] = Json(Result.MedianMargin),
        ["median_variation"] = Json(Result.MedianVariation),
        ["median_input_variation"] = Json(Result.MedianInputVariation),
        ["median_relative_input_variation"] = Json(Result.MedianRelativeInputVariation),
        ["median_is_exact"] = Result.MedianIsExact,
        ["worst"] = new JsonObject
        {
            ["run"] = Result.Worst!.Index,
            ["parameters"] = Json(Unknowns, Result.Worst.Options.Truth),
            ["start"] = Json(Info.States, Result.Worst.Options.Start),
            ["replay"] = Replay,
            ["result"] = RunJson.Of(Info, Worst.Result),
        },
    };
}
