using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>The matched form x' = Ax + B(Λu − F(x)θ − d(x)), as written or as derived from <c>dynamics</c>.</summary>
/// <param name="A">Rows of exact constants, as <paramref name="B"/> is.</param>
/// <param name="F">m rows of p expressions of the state.</param>
/// <param name="KnownTerm">
/// d(x): per input, known terms such as gravity, which the input cancels. Zeros in the matrix form.
/// </param>
/// <param name="Lambda">One per input, under its name. A known gain has a range of zero width.</param>
public sealed record MatchedForm(
    Located<IReadOnlyList<IReadOnlyList<Expr>>> A,
    Located<IReadOnlyList<IReadOnlyList<Expr>>> B,
    IReadOnlyList<IReadOnlyList<Expr>> F,
    IReadOnlyList<Expr> KnownTerm,
    IReadOnlyList<EstimateSpec> Theta,
    IReadOnlyList<EstimateSpec> Lambda,
    ThetaSetSpec? ThetaSet,
    bool FromEquations);

/// <summary>An element of θ or λ.</summary>
/// <param name="Name">A valid name, even where it was derived: k/m is <c>k_per_m</c>.</param>
/// <param name="Range">For an ellipsoid, the box around it.</param>
/// <param name="Definition">Its value in terms of the unknowns.</param>
public sealed record EstimateSpec(string Name, ValueRange Range, double Guess, Expr Definition, SourceSpan Span);

/// <summary>A Θ that is not a box.</summary>
public abstract record ThetaSetSpec(SourceSpan Span);

/// <summary>(θ − center)ᵀ shape⁻¹ (θ − center) ≤ 1, with a symmetric positive definite shape.</summary>
public sealed record EllipsoidSpec(IReadOnlyList<double> Center, Matrix Shape, SourceSpan Span) : ThetaSetSpec(Span);

/// <summary>normals·θ ≤ offsets, inside the box of ranges.</summary>
public sealed record PolytopeSpec(Matrix Normals, IReadOnlyList<double> Offsets, SourceSpan Span) : ThetaSetSpec(Span);
