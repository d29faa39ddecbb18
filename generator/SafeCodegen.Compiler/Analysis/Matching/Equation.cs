using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>One state's derivative.</summary>
/// <param name="Value">Settled, and with the disturbances at the middle of their ranges.</param>
internal sealed record Equation(Symbol State, Expr Value, WrittenEquation Written)
{
    /// <summary>The equation with every input at 0.</summary>
    public Expr Drift { get; } = Value.Substitute(node =>
        node is Symbol { Role: SymbolRole.Input } ? Value.Graph.Zero : null);
}
