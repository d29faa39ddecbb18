using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds where part of an expression is infinite. The whole can jump there and still have a bounded derivative,
/// as atan(tan(x)) does, whose derivative simplifies to 1.
/// </summary>
internal static class Poles
{
    /// <summary>What is 0 at the first pole that the state can move through, unless every one is ruled out.</summary>
    public static Expr? First(Expr root, Domain domain, WorkBudget budget)
    {
        var search = new DomainSearch(domain, budget);
        var nodes = Traversal.Nodes([root]);
        var suspects = nodes.SelectMany(Denominators).Distinct().Where(denominator => denominator.States().Count > 0);
        return suspects.FirstOrDefault(denominator =>
            Tape.Enclose(denominator, domain.RangeOf).Contains(0)
            && !search.Zero(WhereUsed(denominator, nodes), []).IsRuledOut);
    }

    private static IEnumerable<Expr> Denominators(Expr node) => node switch
    {
        Product product => product.Factors.Where(factor => factor.Exponent.Sign < 0).Select(factor => factor.Base),
        Call { Function: Function.Tan } call => [node.Graph.Call(Function.Cos, call.Operands[0])],
        _ => [],
    };

    /// <summary>The denominator's size where the branches that are taken divide by it, and 1 elsewhere.</summary>
    /// <param name="nodes">Operands first, so the root is last.</param>
    private static Expr WhereUsed(Expr denominator, IReadOnlyList<Expr> nodes)
    {
        var graph = denominator.Graph;
        var sizes = new Dictionary<Expr, Expr>();
        foreach (var node in nodes)
        {
            var own = Denominators(node).Contains(denominator) ? graph.Call(Function.Abs, denominator) : graph.One;
            Expr[] inner = [.. node.Operands.Select(operand => sizes[operand])];
            sizes[node] = node is Call { Function: Function.IfPositive or Function.IfZero } call
                ? Least(inner[0], graph.Call(call.Function, call.Operands[0], inner[1], inner[2]))
                : inner.Aggregate(own, Least);
        }

        return sizes[nodes[nodes.Count - 1]];

        Expr Least(Expr a, Expr b) => a == b || b == graph.One ? a : a == graph.One ? b : graph.Call(Function.Min, a, b);
    }
}
