using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>One state's derivative.</summary>
/// <param name="Value">With the unknowns whose range is a single number replaced by it.</param>
internal sealed record Equation(Symbol State, Expr Value, Written Written)
{
    /// <summary>The equation with every input at 0.</summary>
    public Expr Drift { get; } = Value.Substitute(node => node is Symbol { Role: SymbolRole.Input } ? Value.Graph.Zero : null);

    /// <summary>The place of the innermost term that is at fault, if one is.</summary>
    public SourceSpan? Find(Func<Expr, bool> isAtFault) =>
        Written.Terms().OrderBy(term => (term.Span.EndLine - term.Span.Line, term.Span.EndColumn - term.Span.Column))
            .FirstOrDefault(term => isAtFault(term.Value))?.Span;

    public SourceSpan Blame(Func<Expr, bool> isAtFault) => Find(isAtFault) ?? Written.Span;
}
