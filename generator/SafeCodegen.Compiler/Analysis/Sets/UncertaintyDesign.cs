using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The sizes of Θ and L that the laws use.</summary>
/// <param name="GuessDistanceSquared">max|θ̂₀ − θ|² + max|λ̂₀ − λ|².</param>
/// <param name="DiameterSquared">diam²Θ + diam²L.</param>
/// <param name="Vertices">One row per vertex, where Θ is a polytope.</param>
public sealed record UncertaintyDesign(double GuessDistanceSquared, double DiameterSquared, Matrix? Vertices);
