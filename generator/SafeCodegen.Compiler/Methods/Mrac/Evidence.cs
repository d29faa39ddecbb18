using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>What the build proved of a matched plant's safe set, and what it only searched for.</summary>
public sealed record Evidence
{
    /// <summary>A true bound on |∇h̄| over the ranges. Null where none was needed or none is finite.</summary>
    public double? ProvedKappa => Kappa?.Bound;

    /// <summary>The least h̄ found in the safe set at which L_g h̄ = 0. Null where the search found none.</summary>
    public double? HStar => SafeSet.AuthorityLoss?.Value;

    /// <summary>Null where no κ was needed.</summary>
    public KappaProof? Kappa { get; init; }

    public required SafeSetSurvey SafeSet { get; init; }

    internal AdaptationLoad? Adaptation { get; init; }

    /// <summary>By chain: see <see cref="Analysis.StepTravel"/>.</summary>
    internal IReadOnlyList<double> StepTravel { get; init; } = [];

    /// <summary>By chain. Null where no input has limits, or no safe state was found.</summary>
    internal IReadOnlyList<Braking?>? Braking { get; init; }
}
