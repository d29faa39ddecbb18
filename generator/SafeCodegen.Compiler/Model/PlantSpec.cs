using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>The plant x' = f(x, u, θ, w, p), which is affine in u.</summary>
/// <param name="Derivatives">f as the user wrote it, one for each state.</param>
/// <param name="Unknowns">What <c>truth</c> and <c>stress</c> vary. In the matrix form: θ, then each λ that is not known.</param>
/// <param name="Matrices">The matched form, where the spec gives it.</param>
public sealed record PlantSpec(
    IReadOnlyList<Expr> Derivatives,
    IReadOnlyList<UnknownSpec> Unknowns,
    IReadOnlyList<DisturbanceSpec> Disturbances,
    MatchedForm? Matrices);

/// <summary>A constant of the plant that the controller is not told.</summary>
public sealed record UnknownSpec(Symbol Symbol, ValueRange Range, double Guess, SourceSpan Span);

/// <summary>A quantity that may change at any moment within its range.</summary>
public sealed record DisturbanceSpec(Symbol Symbol, ValueRange Range, SourceSpan Span);
