using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>A barrier of inputs alone: a limit beside their ranges. Its numbers are exact constants.</summary>
/// <param name="Margin">Of the inputs, and not negative where the limit is kept.</param>
public abstract record CoupledLimit(string Name, Expr Margin, SourceSpan Span);

/// <summary>Σ slopeⱼ·uⱼ ≤ bound.</summary>
/// <param name="Slopes">One for each input.</param>
public sealed record LinearLimit(string Name, Expr Margin, IReadOnlyList<Expr> Slopes, Expr Bound, SourceSpan Span)
    : CoupledLimit(Name, Margin, Span);

/// <summary>Σ weightⱼ·(uⱼ − centerⱼ)² ≤ 1.</summary>
/// <param name="Weights">One for each input: positive, or 0 for an input that takes no part.</param>
public sealed record BallLimit(
    string Name, Expr Margin, IReadOnlyList<Expr> Center, IReadOnlyList<Expr> Weights, SourceSpan Span)
    : CoupledLimit(Name, Margin, Span);
