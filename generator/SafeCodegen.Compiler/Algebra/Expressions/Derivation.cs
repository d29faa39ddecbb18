namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// The memoised derivative along one direction: Σ ∂f/∂symbol · rates[symbol]. At a kink it is the slope of one side, or
/// 0. Where a finite function has an infinite slope (√ at 0) it is 0, which is right on a flat branch such as
/// √max(0, s) for s &lt; 0.
/// </summary>
public sealed class Derivation(IReadOnlyDictionary<Symbol, Expr> rates)
{
    private readonly Dictionary<Expr, Expr> _known = [];

    public Expr Of(Expr node)
    {
        var graph = node.Graph;
        if (node.IsConstant) return graph.Zero;
        if (node is Symbol symbol) return rates.TryGetValue(symbol, out var rate) ? rate : graph.Zero;
        if (_known.TryGetValue(node, out var known)) return known;
        return _known[node] = node switch
        {
            _ when node.Operands.All(operand => Of(operand).IsZero) => graph.Zero,
            Sum sum => SumRules.Combine(graph, 0, sum.Terms.Select(term => term with { Value = Of(term.Value) })),
            Product product => graph.Add(product.Factors.Select(factor => ThroughFactor(product, factor))),
            _ => OfCall((Call)node),
        };
    }

    private static Expr ZeroWhereVanishing(Expr test, Expr slope) =>
        IsPlainlyPositive(test) ? slope : test.Graph.Call(Function.IfZero, test, test.Graph.Zero, slope);

    private static bool IsPlainlyPositive(Expr node) => node switch
    {
        Sum sum => sum.Constant.Sign > 0
            && sum.Terms.All(term => term.Coefficient.Sign > 0 && IsPlainlyNonNegative(term.Value)),
        _ => node is Call { Function: Function.Cosh } || (node.IsConstant && node.Value > 0),
    };

    private static bool IsPlainlyNonNegative(Expr node) =>
        node is Call { Function: Function.Abs or Function.Exp or Function.Cosh }
        || (node is Product product
            && product.Factors.All(factor => !factor.Exponent.IsInteger || factor.Exponent.Numerator.IsEven));

    private Expr ThroughFactor(Product product, Factor factor)
    {
        var inner = Of(factor.Base);
        if (inner.IsZero) return inner;
        var lowered = product.Factors.Select(other => other == factor ? other with { Exponent = other.Exponent - 1 } : other);
        var slope = factor.Exponent * ProductRules.Combine(product.Graph, lowered.Append(new(inner, 1)));
        return factor.Exponent.Sign > 0 && factor.Exponent < 1 ? ZeroWhereVanishing(factor.Base, slope) : slope;
    }

    private Expr OfCall(Call call)
    {
        var graph = call.Graph;
        var (a, b) = (call.Operands[0], call.Operands[Math.Min(1, call.Operands.Count - 1)]);
        var (da, db) = (Of(a), Of(b));
        return call.Function switch
        {
            Function.Exp => call * da,
            Function.Ln => da / a,
            Function.Log10 => da / (a * graph.Call(Function.Ln, graph.Number(10))),
            Function.Sin => graph.Call(Function.Cos, a) * da,
            Function.Cos => -graph.Call(Function.Sin, a) * da,
            Function.Tan => (call.Pow(2) + 1) * da,
            Function.Asin => ArcSineSlope(),
            Function.Acos => -ArcSineSlope(),
            Function.Atan => da / (a.Pow(2) + 1),
            Function.Atan2 => ZeroWhereVanishing(a.Pow(2) + b.Pow(2), ((b * da) - (a * db)) / (a.Pow(2) + b.Pow(2))),
            Function.Sinh => graph.Call(Function.Cosh, a) * da,
            Function.Cosh => graph.Call(Function.Sinh, a) * da,
            Function.Tanh => (graph.One - call.Pow(2)) * da,
            Function.Abs => graph.Call(Function.Sign, a) * da,
            Function.Sign => graph.Zero,
            Function.Min => graph.Call(Function.IfPositive, a - b, db, da),
            Function.Max => graph.Call(Function.IfPositive, b - a, db, da),
            Function.Power => ZeroWhereVanishing(a, (b * a.Pow(b + -1) * da) + (call * graph.Call(Function.Ln, a) * db)),
            _ => graph.Call(call.Function, a, db, Of(call.Operands[2])),
        };

        Expr ArcSineSlope() => ZeroWhereVanishing(graph.One - a.Pow(2), da / (graph.One - a.Pow(2)).Sqrt());
    }
}
