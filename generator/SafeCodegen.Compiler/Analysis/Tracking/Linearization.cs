using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Input-output linearisation: each output's r-th derivative is drift + Σ gain·u, and the rows of gains are independent
/// (the decoupling matrix has full row rank), though perhaps not at every state.
/// </summary>
/// <param name="Outputs">At most one for each input. Empty where no state can be tracked all over the ranges.</param>
/// <param name="FreeStates">Those that the outputs' paths do not determine: the internal dynamics.</param>
public sealed record Linearization(IReadOnlyList<LinearizedOutput> Outputs, IReadOnlyList<Symbol> FreeStates);

/// <summary>
/// Its expressions are of states, unknowns and parameters, with the disturbances at the middle of their ranges.
/// </summary>
/// <param name="Derivatives">y, y', and so on, as far as they hold no input.</param>
/// <param name="Drift">The next derivative with every input at 0.</param>
/// <param name="InputGains">Its row of the decoupling matrix. An entry that is identically zero is written as 0.</param>
public sealed record LinearizedOutput(
    string Name,
    IReadOnlyList<Expr> Derivatives,
    Expr Drift,
    IReadOnlyList<Expr> InputGains)
{
    public Expr Value => Derivatives[0];

    public int RelativeDegree => Derivatives.Count;
}
