using System.Text.Json.Nodes;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>A campaign in words and as JSON.</summary>
/// <param name="replay">Gives the command line that repeats a run.</param>
internal sealed class CampaignSummary(
    ControllerInfo info, IReadOnlyList<string> unknowns, CampaignOptions options, CampaignResult result, Func<SimulationOptions, string> replay)
{
    public void Print(Terminal terminal)
    {
        var shard = options.ShardCount > 1 ? $", shard {Whole(options.Shard)} of {Whole(options.ShardCount)}" : "";
        var runs = $"{Count(result.Runs, "run")} (seed {Whole(options.Seed)}{shard})";
        terminal.Paragraph($"{info.Name} under {RunSummary.MethodName(info.Method, info.UsesSmid)}: " + result switch
        {
            { Violations: 0, RangeViolations: > 0 } => $"UNSAFE. {Whole(result.RangeViolations)} of {runs} left an enforced range.",
            { Violations: 0, SoftMarginDips: > 0 } => $"0 violations in {runs}, but {Whole(result.SoftMarginDips)} left the safe set.",
            _ => $"{Count(result.Violations, "violation")} in {runs}.",
        });
        if (result.Worst is not { } worst) return;
        terminal.Facts(Facts(worst));

        // Not wrapped, so that it can be pasted.
        terminal.Out.WriteLine("Replay the worst run with:");
        terminal.Out.WriteLine($"  {replay(worst.Options)}");
    }

    public JsonObject ToJson() => new()
    {
        ["name"] = info.Name,
        ["method"] = info.Method,
        ["smid"] = info.UsesSmid,
        ["seed"] = options.Seed,
        ["shard"] = $"{Whole(options.Shard)}/{Whole(options.ShardCount)}",
        ["safe"] = result.IsSafe,
        ["runs"] = result.Runs,
        ["violations"] = result.Violations,
        ["range_violations"] = result.RangeViolations,
        ["diverged"] = result.Diverged,
        ["hbar_dips"] = result.SoftMarginDips,
        ["infeasible_runs"] = result.InfeasibleRuns,
        ["assumption_broken_runs"] = result.AssumptionBrokenRuns,
        ["not_finite_runs"] = result.NotFiniteRuns,
        ["truth_left_sets"] = result.TruthLeftSets,
        ["min_margin"] = Json(result.MinMargin),
        ["median_variation"] = Json(result.MedianVariation),
        ["median_is_exact"] = result.MedianIsExact,
        ["worst"] = result.Worst is not { } worst ? null : new JsonObject
        {
            ["run"] = worst.Index,
            ["parameters"] = ByName(unknowns, worst.Options.Truth),
            ["start"] = ByName(info.States, worst.Options.Start),
            ["replay"] = replay(worst.Options),
            ["result"] = new RunSummary(info, worst.Result).ToJson(),
        },
    };

    private IEnumerable<(string, string)> Facts(CampaignRun worst)
    {
        (long Runs, string Words)[] events =
        [
            (result.Diverged, "diverged"),
            (result.RangeViolations, "left an enforced range"),
            (result.SoftMarginDips, "had hbar below 0"),
            (result.InfeasibleRuns, "had a step with no safe input"),
            (result.AssumptionBrokenRuns, "had a step with an assumption of the proof broken"),
            (result.NotFiniteRuns, "had a step with a value that was not finite"),
            (result.TruthLeftSets, "had the truth outside the parameter sets"),
        ];
        var seen = events.Where(found => found.Runs > 0).Select(found => $"{Whole(found.Runs)} {found.Words}").ToList();
        var plant = unknowns.Zip(worst.Options.Truth!, (name, value) => $"{name}={Short(value)}").DefaultIfEmpty("the one plant");

        yield return ("Least margin", Short(result.MinMargin));
        yield return ("Median jitter", $"{(result.MedianIsExact ? "" : "about ")}{Short(result.MedianVariation)} (total variation of r)");
        if (seen.Count > 0) yield return ("Runs", string.Join('\n', seen));
        yield return ("Worst run", string.Join(", ", plant));
        yield return ("", worst.Result.IsSafe ? $"margin {RunSummary.Describe(worst.Result.Closest)}" : new RunSummary(info, worst.Result).Verdict);
    }

    private static JsonObject? ByName(IReadOnlyList<string> names, IReadOnlyList<double>? values) =>
        values is null ? null : new(names.Zip(values, (name, value) => KeyValuePair.Create(name, Json(value))));
}
