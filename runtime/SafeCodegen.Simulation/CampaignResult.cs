using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>What a campaign found. No figure depends on the order in which the runs ended.</summary>
public sealed class CampaignResult
{
    private readonly Median _variation = new();

    internal CampaignResult()
    {
    }

    /// <summary>Whether every run was safe.</summary>
    public bool IsSafe => Violations == 0 && RangeViolations == 0;

    /// <summary>The number of runs made.</summary>
    public long Runs { get; private set; }

    /// <summary>Runs whose <see cref="SimulationResult.MinMargin"/> was negative, or that diverged.</summary>
    public long Violations { get; private set; }

    /// <summary>Runs that left an enforced range.</summary>
    public long RangeViolations { get; private set; }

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

    /// <summary>Runs in which the truth fell outside the controller's bounds.</summary>
    public long TruthLeftSets { get; private set; }

    /// <summary>The least <see cref="SimulationResult.MinMargin"/> of any run.</summary>
    public double MinMargin { get; private set; } = double.PositiveInfinity;

    /// <summary>The median of <see cref="SimulationResult.Variation"/>, which counts as infinite in a run that diverged. NaN for no runs.</summary>
    public double MedianVariation => _variation.Value;

    /// <summary>True up to 100,000 runs. Past that, so that memory stays bounded, the median may be up to 0.025% too low.</summary>
    public bool MedianIsExact => _variation.IsExact;

    /// <summary>A run that diverged, or else crossed a barrier furthest, or else left a range furthest, or else came closest. Null for no runs.</summary>
    public CampaignRun? Worst { get; private set; }

    internal void Add(CampaignRun run)
    {
        var result = run.Result;
        Runs++;
        if (result.Diverged || result.MinMargin < 0) Violations++;
        if (result.MinRangeMargin < 0) RangeViolations++;
        if (result.Diverged) Diverged++;
        if (result.MinSoftMargin < 0) SoftMarginDips++;
        if (result.StepsWith(StepStatus.Infeasible) > 0) InfeasibleRuns++;
        if (result.StepsWith(StepStatus.AssumptionBroken) > 0) AssumptionBrokenRuns++;
        if (result.StepsWith(StepStatus.NotFinite) > 0) NotFiniteRuns++;
        if (!result.TruthStayedInSets) TruthLeftSets++;
        MinMargin = Math.Min(MinMargin, result.MinMargin);
        _variation.Add(result.Diverged ? double.PositiveInfinity : result.Variation);
        if (Worst is null || Rank(run).CompareTo(Rank(Worst)) < 0) Worst = run;
    }

    private static (int Kind, double Margin, long Index) Rank(CampaignRun run) => run.Result switch
    {
        { Diverged: true } => (0, run.Result.MinMargin, run.Index),
        { MinMargin: < 0 } => (1, run.Result.MinMargin, run.Index),
        { MinRangeMargin: < 0 } => (2, run.Result.MinRangeMargin, run.Index),
        _ => (3, run.Result.MinMargin, run.Index),
    };
}

/// <summary>One run of a campaign.</summary>
/// <param name="Index">Its number among the runs of all shards, from 0.</param>
/// <param name="Options">Repeat it exactly when given to <see cref="Simulator"/>.</param>
/// <param name="Result">What it measured.</param>
public sealed record CampaignRun(long Index, SimulationOptions Options, SimulationResult Result);
