using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>What simplification forgets about one equation of the plant.</summary>
/// <param name="Terms">The terms of every sum, here and in the lets used, each with its place.</param>
/// <param name="Products">The factors of every product, here and in the lets used.</param>
public sealed record WrittenEquation(
    SourceSpan Span,
    IEnumerable<Located<Expr>> Terms,
    IEnumerable<IReadOnlyList<Expr>> Products)
{
    /// <summary>The innermost term that is at fault, if one is.</summary>
    public Located<Expr>? Find(Func<Expr, bool> isAtFault) => Terms
        .OrderBy(term => (term.Span.EndLine - term.Span.Line, term.Span.EndColumn - term.Span.Column))
        .FirstOrDefault(term => isAtFault(term.Value));

    public SourceSpan Blame(Func<Expr, bool> isAtFault) => Find(isAtFault)?.Span ?? Span;
}
