using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>Turns the spec's expressions into operations, given what each symbol stands for.</summary>
internal sealed class Lowering(Func<Symbol, Op> valueOf)
{
    private readonly Dictionary<Expr, Op> _known = [];

    public Op Of(Expr node) => _known.TryGetValue(node, out var known) ? known : _known[node] = node switch
    {
        { IsConstant: true } => node.Value,
        Symbol symbol => valueOf(symbol),
        Sum sum => Monomial.Sum([.. sum.Terms.Select(term => MonomialOf(term.Value).Times(term.Coefficient.ToDouble())), new(sum.Constant.ToDouble(), [])]),
        Product => Monomial.Sum([MonomialOf(node)]),
        _ => Op.Call(IntrinsicOf(((Call)node).Function), [.. node.Operands.Select(Of)]),
    };

    /// <summary>Σ value·weight, with the factors that the values share taken out.</summary>
    public Op Dot(IEnumerable<Expr> values, IEnumerable<Op> weights) => Monomial.Sum([.. values.Zip(weights, (value, weight) => MonomialOf(value).Times(weight))]);

    public static Intrinsic IntrinsicOf(Function function) => function switch
    {
        Function.Ln => Intrinsic.Log,
        Function.Power => Intrinsic.Pow,
        _ => (Intrinsic)Enum.Parse(typeof(Intrinsic), function.ToString()),
    };

    private Monomial MonomialOf(Expr node) => node switch
    {
        Sum { Constant.IsZero: true, Terms: [var term] } => MonomialOf(term.Value).Times(term.Coefficient.ToDouble()),
        Product { IsConstant: false } product => product.Factors.Aggregate(Monomial.One, TimesPower),
        _ => Monomial.One.Times(Of(node)),
    };

    private Monomial TimesPower(Monomial monomial, Factor factor)
    {
        var (value, exponent) = (Of(factor.Base), factor.Exponent);
        if (factor.Base.IsConstant) return monomial.Times(factor.Base.Pow(exponent).Value);
        if (exponent.Denominator > 2) return monomial.Times(Op.Call(Intrinsic.Pow, value, exponent.ToDouble()));

        var count = Math.Abs((int)exponent.Numerator);
        if (exponent.IsInteger) return monomial.Times(exponent.Sign > 0 ? value : 1 / value, count);
        return exponent.Sign > 0 ? monomial.Times(value, count / 2).Times(Op.Sqrt(value)) : monomial.Times(1 / Op.Sqrt(value), count);
    }
}
