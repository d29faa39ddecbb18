namespace SafeCodegen.Compiler.Analysis;

/// <summary>What is known of the largest |∇h̄| over the ranges.</summary>
/// <param name="Bound">Proved, and rounded up to four digits. Null where <paramref name="Obstacle"/> says why.</param>
/// <param name="Steepest">The steepest gradient found, on <paramref name="SteepestChain"/>.</param>
/// <param name="LoosestChain">The softmin term with the largest bound.</param>
public sealed record KappaProof(
    double? Bound, Witness Steepest, Chain SteepestChain, Chain LoosestChain, string? Obstacle)
{
    /// <summary>A claim such as sqrt(5) is not faulted for the rounding of its last digits.</summary>
    internal const double Leeway = 1 + 1e-12;

    internal double Unrounded { get; init; } = double.PositiveInfinity;

    public bool Proves(double claim) => Covers(claim, Unrounded);

    internal static bool Covers(double claim, double slope) => slope <= claim * Leeway;
}
