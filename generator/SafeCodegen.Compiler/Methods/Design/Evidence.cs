using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What the build proved and what it only searched for.</summary>
public sealed record Evidence
{
    /// <summary>A true bound on |∇h̄| over the ranges. Null where none was needed or none is finite.</summary>
    public double? ProvedKappa => Kappa?.Bound;

    /// <summary>The least h̄ found in the safe set at which no input acts on h̄. Null where the search found no such state.</summary>
    public double? HStar => SafeSet.GripLoss?.Value;

    /// <summary>Null where no κ was needed.</summary>
    public KappaProof? Kappa { get; init; }

    public required SafeSetSurvey SafeSet { get; init; }

    /// <summary>Those that concern the design's method.</summary>
    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    internal AdaptationLoad? Adaptation { get; init; }

    /// <summary>By chain: see <see cref="Methods.StepReach"/>.</summary>
    internal IReadOnlyList<double> StepReach { get; init; } = [];

    /// <summary>By chain: see <see cref="BrakingSearch"/>. Null where no input has limits, or no safe state was found.</summary>
    internal IReadOnlyList<Braking?>? Braking { get; init; }
}

/// <param name="Bound">Proved, and rounded up to four digits. Null where <paramref name="Obstacle"/> says why not.</param>
/// <param name="Steepest">The steepest gradient found, on <paramref name="SteepestChain"/>.</param>
/// <param name="LoosestChain">The member with the largest bound.</param>
public sealed record KappaProof(double? Bound, Witness Steepest, Chain SteepestChain, Chain LoosestChain, string? Obstacle)
{
    /// <summary>A claim such as sqrt(5) is not faulted for the rounding of its last digits.</summary>
    internal const double Leeway = 1 + 1e-12;

    internal double Unrounded { get; init; } = double.PositiveInfinity;

    public bool Proves(double claim) => Covers(claim, Unrounded);

    internal static bool Covers(double claim, double slope) => slope <= claim * Leeway;
}

/// <summary>What searches found in the safe set, inside the state ranges and with parameters and tables as written.</summary>
/// <param name="Peak">The largest h̄ found. Null where no safe state was found.</param>
/// <param name="GripLoss">Where h* was found.</param>
/// <param name="GripLossChains">The chains that make up h̄ there.</param>
/// <param name="WasCutShort">The search for h* ran out of work before it had tried all its starts.</param>
public sealed record SafeSetSurvey(Witness? Peak, Witness? GripLoss, IReadOnlyList<string> GripLossChains, bool WasCutShort)
{
    /// <summary>A state with no grip at which the constraint applies and cannot be met. Looked for only where ρ does not fade it out below h*.</summary>
    public Witness? Stall { get; init; }
}

/// <summary>One assumption of the safety theorems, or of running them at a sample time.</summary>
/// <param name="Key">A stable name, for programs.</param>
/// <param name="Finding">The figures, as a sentence.</param>
/// <param name="Advice">What to change. Null where the condition holds.</param>
public sealed record Condition(string Key, string Title, Verdict Verdict, Basis Basis, string Finding, string? Advice);

public enum Verdict
{
    Holds,
    Fails,

    /// <summary>Fails only by a cautious test, such as the loose bound E, and runs seldom show it.</summary>
    Note,
    Unknown,
}

/// <summary>What a verdict rests on.</summary>
public enum Basis
{
    /// <summary>Arithmetic on the design's numbers, a witness, or an interval proof.</summary>
    Computed,

    /// <summary>A search, which can miss something.</summary>
    Searched,

    /// <summary>A rule of thumb.</summary>
    Estimated,
    Unchecked,
}
