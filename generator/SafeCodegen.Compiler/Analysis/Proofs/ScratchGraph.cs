using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// A graph for the algebra of a proof or a search, so that it cannot use up the room that emitting needs in the spec's
/// own.
/// </summary>
internal sealed class ScratchGraph
{
    private readonly ExpressionGraph _graph = new();
    private readonly Dictionary<Expr, Expr> _copies = [];

    public Chain Copy(Chain chain) =>
        chain with { Links = [.. chain.Links.Select(Copy)], Divisor = chain.Divisor is null ? null : Copy(chain.Divisor) };

    public Expr Copy(Expr node) => _copies.TryGetValue(node, out var copy) ? copy : _copies[node] = node switch
    {
        Number number => _graph.Number(number.Exact),
        Symbol symbol => _graph.Symbol(symbol.Name, symbol.Role, symbol.Index),
        _ => _graph.Rebuild(node, Copy),
    };
}
