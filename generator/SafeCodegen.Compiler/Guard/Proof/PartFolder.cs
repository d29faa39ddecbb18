using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Puts a stand-in for each largest part of an expression that is fixed. The fixed terms of a sum, or factors of a
/// product, are one part.
/// </summary>
internal sealed class PartFolder(Func<Symbol, bool> isFixed, Func<Expr, Expr> standIn)
{
    private readonly Dictionary<Expr, Expr> _folded = [];
    private readonly Dictionary<Expr, bool> _isFixed = [];

    public Expr Of(Expr node) => _folded.TryGetValue(node, out var known) ? known : _folded[node] = node switch
    {
        { IsConstant: true } => node,
        _ when IsFixed(node) => standIn(node),
        Sum sum => OfParts(
            [.. sum.Terms.Select(term => (term.Value, term.Coefficient)), (node.Graph.One, sum.Constant)],
            node.Graph.Add,
            (value, coefficient) => coefficient * value),
        Product product => OfParts(
            [.. product.Factors.Select(factor => (factor.Base, factor.Exponent))],
            node.Graph.Multiply,
            (value, exponent) => value.Pow(exponent)),
        Call => node.Graph.Rebuild(node, Of),
        _ => node,
    };

    private Expr OfParts(
        List<(Expr Value, Rational By)> parts, Func<IEnumerable<Expr>, Expr> join, Func<Expr, Rational, Expr> apply)
    {
        var steady = join(parts.Where(part => IsFixed(part.Value)).Select(part => apply(part.Value, part.By)));
        var varying = parts.Where(part => !IsFixed(part.Value)).Select(part => apply(Of(part.Value), part.By));
        return join([Of(steady), .. varying]);
    }

    private bool IsFixed(Expr node) => _isFixed.TryGetValue(node, out var known)
        ? known
        : _isFixed[node] = node is Symbol symbol ? isFixed(symbol) : node.Operands.All(IsFixed);
}
