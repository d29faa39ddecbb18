using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Everything that is derived from a spec at build time.</summary>
/// <param name="Chains">The spec's barriers in order, then x.min and x.max for each enforced range.</param>
public sealed record ControllerDesign(
    MatchedSpec Spec,
    Tuning Tuning,
    LinearDesign Linear,
    TrackingDesign Tracking,
    UncertaintyDesign Uncertainty,
    IReadOnlyList<Chain> Chains,
    Evidence Evidence);

/// <summary>The <c>controller</c> section with every default filled in.</summary>
/// <param name="Kappa">The κ that the law uses: the spec's claim, or else the proved bound. Null where the law needs none.</param>
/// <param name="Window">EBSF's window, as an expression of the <see cref="SymbolRole.Error"/> symbol. Null for other methods.</param>
/// <param name="Relax">Null where ρ = 1 everywhere. δ &lt; α·outer always holds, so ρ = 0 means no constraint.</param>
public sealed record Tuning(
    ControlMethod Method,
    double GammaTheta,
    double GammaLambda,
    double GammaSafety,
    double Alpha,
    double Delta,
    double Softmin,
    double? Kappa,
    Expr? Window,
    Relaxation? Relax,
    Sampling Sampling,
    SmidSettings? Smid);

/// <summary>Entries that are zero but for rounding are exactly zero, so that the emitter folds them away.</summary>
/// <param name="ClosedLoop">A_m = A + BK.</param>
/// <param name="HeldA">A_d, of the exact zero-order hold.</param>
/// <param name="HeldB">B_d.</param>
/// <param name="HeldBInverse">The pseudo-inverse of B_d, for SMID. Null where the columns of B are dependent.</param>
/// <param name="ErrorBound">E.</param>
/// <param name="RestartErrorBound">E for any first estimates within the sets, not just the guesses.</param>
public sealed record LinearDesign(
    Matrix A,
    Matrix B,
    Matrix K,
    Matrix ClosedLoop,
    Matrix P,
    Matrix HeldA,
    Matrix HeldB,
    Matrix? HeldBInverse,
    IReadOnlyList<System.Numerics.Complex> Poles,
    double ErrorBound,
    double RestartErrorBound);

/// <param name="Outputs">The tracked states: the scenario's, or else the first ones that the inputs can hold at any set point.</param>
/// <param name="Gains">r* = Σ gains[k]·(k-th derivative of y*). The first is T(0)⁻¹, and is alone where there is no exact inverse.</param>
public sealed record TrackingDesign(IReadOnlyList<int> Outputs, IReadOnlyList<Matrix> Gains);

/// <param name="GuessDistanceSquared">max|θ̂₀ − θ|² + max|λ̂₀ − λ|², for aCBF.</param>
/// <param name="DiameterSquared">diam²Θ + diam²L, for RaCBF.</param>
/// <param name="Vertices">One row per vertex, where Θ is a polytope.</param>
public sealed record UncertaintyDesign(double GuessDistanceSquared, double DiameterSquared, Matrix? Vertices);
