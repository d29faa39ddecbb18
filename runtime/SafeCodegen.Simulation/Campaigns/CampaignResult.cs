using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>What a campaign found. No figure depends on the order in which the runs ended.</summary>
public sealed class CampaignResult
{
    private readonly Median _variation = new();
    private readonly Median _inputVariation = new();
    private readonly Median _relativeInputVariation = new();
    private readonly Median _margin = new();
    private readonly Dictionary<string, double> _minMargins = [];

    internal CampaignResult()
    {
    }

    /// <summary>Whether there was a run, and every run was safe.</summary>
    public bool IsSafe => Runs > 0 && Violations == 0 && RangeViolations == 0 && LimitViolations == 0;

    /// <summary>The number of runs made.</summary>
    public long Runs { get; private set; }

    /// <summary>Runs whose <see cref="SimulationResult.MinMargin"/> was negative, or that diverged.</summary>
    public long Violations { get; private set; }

    /// <summary>Runs that left an enforced range.</summary>
    public long RangeViolations { get; private set; }

    /// <summary>Runs with <see cref="SimulationResult.LimitBreaches"/>.</summary>
    public long LimitViolations { get; private set; }

    /// <summary>Runs with <see cref="SimulationResult.ObserverMisses"/>.</summary>
    public long ObserverMissRuns { get; private set; }

    /// <summary>The steps that followed the backup, in all runs together.</summary>
    public long BackupSteps { get; private set; }

    /// <summary>Runs that diverged.</summary>
    public long Diverged { get; private set; }

    /// <summary>Runs in which h̄ fell below 0, which comes before any barrier is crossed.</summary>
    public long SoftMarginDips { get; private set; }

    /// <summary>Runs with a step at which no input met the safety constraint.</summary>
    public long InfeasibleRuns { get; private set; }

    /// <summary>Runs with a step at which an assumption of the proof was seen to be broken.</summary>
    public long AssumptionBrokenRuns { get; private set; }

    /// <summary>Runs with a step that met a NaN or an infinity, and so repeated its last input.</summary>
    public long NotFiniteRuns { get; private set; }

    /// <summary>Runs with a step that the guard could not prove.</summary>
    public long UnprovedRuns { get; private set; }

    /// <summary>Runs with a step whose status was not safe, for whatever reason.</summary>
    public long TroubledRuns { get; private set; }

    /// <summary>
    /// Runs that crossed a barrier or left an enforced range although every status until then was safe.
    /// </summary>
    public long UnwarnedRuns { get; private set; }

    /// <summary>Runs in which a link of some chain was negative for the true plant.</summary>
    public long NegativeLinkRuns { get; private set; }

    /// <summary>Runs in which the guard found that the measurements contradict the spec.</summary>
    public long ContradictedRuns { get; private set; }

    /// <summary>Runs that ended in a <see cref="Stall"/>.</summary>
    public long StalledRuns { get; private set; }

    /// <summary>Runs without <see cref="SimulationResult.MarginsAreBounded"/>.</summary>
    public long UnboundedRuns { get; private set; }

    /// <summary>Runs without <see cref="SimulationResult.TruthStayedInSets"/>.</summary>
    public long TruthLeftSets { get; private set; }

    /// <summary>The least <see cref="SimulationResult.MinMargin"/> of any run.</summary>
    public double MinMargin { get; private set; } = double.PositiveInfinity;

    /// <summary>The least value in any run of each barrier, enforced range and coupled limit, by name.</summary>
    public IReadOnlyDictionary<string, double> MinMargins => _minMargins;

    /// <summary>The least <see cref="SimulationResult.LeastLink"/> of any run.</summary>
    public double MinLink { get; private set; } = double.PositiveInfinity;

    /// <summary>The median of <see cref="SimulationResult.MinMargin"/>. NaN for no runs.</summary>
    public double MedianMargin => _margin.Value;

    /// <summary>The median of <see cref="SimulationResult.InputVariation"/>. NaN for no runs.</summary>
    public double MedianInputVariation => _inputVariation.Value;

    /// <summary>
    /// The median of <see cref="SimulationResult.RelativeInputVariation"/>. NaN where no run has one.
    /// </summary>
    public double MedianRelativeInputVariation => _relativeInputVariation.Value;

    /// <summary>
    /// The median of <see cref="SimulationResult.Variation"/>, which counts as infinite in a run that diverged. NaN for
    /// no runs.
    /// </summary>
    public double MedianVariation => _variation.Value;

    /// <summary>
    /// True up to 100,000 runs. Past that, so that memory stays bounded, a median may be up to 0.025% too near 0.
    /// </summary>
    public bool MedianIsExact => _variation.IsExact;

    /// <summary>
    /// A run that diverged; or else the one that crossed a barrier furthest, or left a range furthest, or broke a limit
    /// of the inputs; or else the one that came closest, among those with a status that was not safe or an observer's
    /// miss if there are any. Null for no runs.
    /// </summary>
    public CampaignRun? Worst { get; private set; }

    internal void Add(CampaignRun run)
    {
        var result = run.Result;
        Runs++;
        if (result.Diverged || result.MinMargin < 0) Violations++;
        if (result.MinRangeMargin < 0) RangeViolations++;
        if (result.LimitBreaches > 0) LimitViolations++;
        if (result.ObserverMisses > 0) ObserverMissRuns++;
        BackupSteps += result.StepsWith(StepStatus.Backup);
        if (result.Diverged) Diverged++;
        if (result.MinSoftMargin < 0) SoftMarginDips++;
        if (result.StepsWith(StepStatus.Infeasible) > 0) InfeasibleRuns++;
        if (result.StepsWith(StepStatus.AssumptionBroken) > 0) AssumptionBrokenRuns++;
        if (result.StepsWith(StepStatus.NotFinite) > 0) NotFiniteRuns++;
        if (!result.TruthStayedInSets) TruthLeftSets++;
        if (result.StepsWith(StepStatus.Unproved) > 0) UnprovedRuns++;
        if (result.FirstUnsafeStep is not null) TroubledRuns++;
        if (result.CrossedUnwarned) UnwarnedRuns++;
        if (result.LeastLink.Margin < 0) NegativeLinkRuns++;
        if (result.Contradictions > 0) ContradictedRuns++;
        if (result.Stall is not null) StalledRuns++;
        if (!result.MarginsAreBounded) UnboundedRuns++;
        MinMargin = Math.Min(MinMargin, result.MinMargin);
        foreach (var (name, margin, _) in result.Approaches.Concat(result.CoupledLimits))
            _minMargins[name!] = Math.Min(margin, _minMargins.GetValueOrDefault(name!, margin));
        MinLink = Math.Min(MinLink, result.LeastLink.Margin);
        _margin.Add(result.MinMargin);
        _variation.Add(Jitter(result.Variation));
        _inputVariation.Add(Jitter(result.InputVariation));
        if (result.RelativeInputVariation is { } relative) _relativeInputVariation.Add(Jitter(relative));
        if (Worst is null || Rank(run).CompareTo(Rank(Worst)) < 0) Worst = run;

        double Jitter(double variation) => result.Diverged ? double.PositiveInfinity : variation;
    }

    private static (int Kind, double Margin, long Index) Rank(CampaignRun run) => run.Result switch
    {
        { Diverged: true } => (0, run.Result.MinMargin, run.Index),
        { MinMargin: < 0 } => (1, run.Result.MinMargin, run.Index),
        { MinRangeMargin: < 0 } => (2, run.Result.MinRangeMargin, run.Index),
        { FirstLimitBreach: { } breach } => (3, breach.Margin, run.Index),
        { FirstUnsafeStep: not null } or { ObserverMisses: > 0 } => (4, run.Result.MinMargin, run.Index),
        _ => (5, run.Result.MinMargin, run.Index),
    };
}

/// <summary>One run of a campaign.</summary>
/// <param name="Index">Its number among the runs of all shards, from 0.</param>
/// <param name="Options">Repeat it exactly when given to <see cref="Simulator"/>.</param>
/// <param name="Result">What it measured.</param>
public sealed record CampaignRun(long Index, SimulationOptions Options, SimulationResult Result);
