using System.Numerics;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The reference model. Entries that are zero but for rounding are exactly zero, and so fold away.</summary>
/// <param name="ClosedLoop">A_m = A + BK.</param>
/// <param name="HeldA">A_d, of the exact zero-order hold.</param>
/// <param name="HeldB">B_d.</param>
/// <param name="HeldBInverse">The pseudo-inverse of B_d. Null where the columns of B are dependent.</param>
/// <param name="Poles">Of A_m, from the rightmost.</param>
public sealed record LinearDesign(
    Matrix A,
    Matrix B,
    Matrix K,
    Matrix ClosedLoop,
    Matrix P,
    Matrix HeldA,
    Matrix HeldB,
    Matrix? HeldBInverse,
    IReadOnlyList<Complex> Poles)
{
    /// <summary>E.</summary>
    public double ErrorBound { get; init; }

    /// <summary>E for any first estimates within the sets, not just the guesses.</summary>
    public double RestartErrorBound { get; init; }
}

/// <param name="Outputs">The tracked states: the scenario's, or else the first that the inputs can hold anywhere.</param>
/// <param name="Gains">
/// r* = Σ gains[k]·(k-th derivative of y*). The first is T(0)⁻¹, and is alone where there is no exact inverse.
/// </param>
public sealed record TrackingDesign(IReadOnlyList<int> Outputs, IReadOnlyList<Matrix> Gains);
