using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>What a scenario has to know of its controller's method.</summary>
/// <param name="Theta">The method's θ, as expressions of the unknowns.</param>
/// <param name="Lambda">Its λ, likewise.</param>
/// <param name="PathGains">
/// r* = Σ gains[k]·(k-th derivative of the path). Empty where r* is no function of time alone.
/// </param>
internal sealed record ScenarioTerms(
    IReadOnlyList<Expr> Theta, IReadOnlyList<Expr> Lambda, LibraryObject? ThetaSet, IReadOnlyList<Matrix> PathGains)
{
    /// <summary>Null where the spec has no computed symbols.</summary>
    public Func<ScenarioWorld, IComputedValues>? Computed { get; init; }
}
