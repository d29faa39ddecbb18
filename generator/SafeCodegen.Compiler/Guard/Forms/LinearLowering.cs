using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Turns the spec's expressions into linear bounds over a box. Nothing is differentiated across a kink or a jump, so any
/// expression has one. It is not known where the expression may be undefined.
/// </summary>
/// <param name="variableOf">A symbol's bound. Null for one that is only known to lie in its range.</param>
/// <param name="rangeOf">The interval of such a symbol.</param>
internal sealed partial class LinearLowering(Routine code, Func<Symbol, LinearBound?> variableOf, Func<Symbol, Op> rangeOf)
{
    private const int LongestName = 26;

    private readonly Dictionary<Expr, LinearBound> _known = [];
    private readonly Dictionary<Expr, string> _names = [];
    private readonly Dictionary<Expr, bool> _varies = [];
    private readonly IntervalLowering _plain = new(rangeOf);

    /// <summary>Gives a tighter range to what decides on which side of a kink the box lies, if the caller knows one.</summary>
    public Func<LinearBound, Op> RangeAtKink { get; init; } = bound => bound.Range;

    public LinearBound Of(Expr node) => _known.TryGetValue(node, out var known) ? known : _known[node] = Named(node, node switch
    {
        _ when !Varies(node) => LinearBound.Plain(_plain.Of(node)),
        Symbol symbol => variableOf(symbol)!,
        Sum sum => OfSum(sum),
        Product product => OfProduct(product),
        _ => OfCall((Call)node),
    });

    /// <summary>Has the locals of an expression's bound called after this name. Call it before <see cref="Of"/>.</summary>
    public void Name(Expr node, string name)
    {
        if (node is not Symbol && !_names.ContainsKey(node)) _names[node] = name;
    }

    /// <summary>Linearised at the middles of the factors' ranges.</summary>
    private static LinearBound Times(LinearBound a, LinearBound b)
    {
        var (first, second) = (Intervals.Middle(a.Range), Intervals.Middle(b.Range));
        var strays = Intervals.Radius(a.Range) * Intervals.Radius(b.Range);
        return LinearBound.Combine([(second, a), (first, b)], [-(first * second)], strays, a.Range * b.Range);
    }

    /// <summary>x² = 2m·x − m² + (x − m)², where the last term is between 0 and the radius squared.</summary>
    private static LinearBound Square(LinearBound a)
    {
        var (middle, radius) = (Intervals.Middle(a.Range), Intervals.Radius(a.Range));
        var half = 0.5 * (radius * radius);
        return LinearBound.Combine([(2 * middle, a)], [-(middle * middle), half], half, Op.Call(Intrinsic.Square, a.Range));
    }

    private static LinearBound Raise(LinearBound value, int power) =>
        power == 1 ? value : power % 2 == 0 ? Square(Raise(value, power / 2)) : Times(value, Raise(value, power - 1));

    private LinearBound Named(Expr node, LinearBound bound)
    {
        if (node is Symbol || node.IsConstant) return bound;
        var name = NameOf(node);
        code.Name(name, bound.Range);
        code.Name(name + " value", bound.Value);
        code.Name(name + " error", bound.Error);
        foreach (var slope in bound.Slopes.Where(slope => !slope.Value.IsLeaf)) code.Name($"{name} by {slope.Side.Symbol.Name}", slope.Value);
        return bound;
    }

    /// <summary>After its parts, as far as that stays short.</summary>
    private string NameOf(Expr node)
    {
        if (_names.TryGetValue(node, out var known)) return known;
        var parts = node.Operands.Where(operand => !operand.IsConstant).Select(NameOf).ToList();
        var (kind, whole) = node switch
        {
            Symbol symbol => (symbol.Name, symbol.Name),
            Call call => (call.Function.ToString(), $"{call.Function} {string.Join(" ", parts)}"),
            Product => ("product", parts.Count == 1 ? parts[0] + " power" : string.Join(" ", parts)),
            _ => ("sum", parts.Count == 1 ? parts[0] + " scaled" : string.Join(" and ", parts)),
        };
        return _names[node] = whole.Length <= LongestName ? whole : kind;
    }

    private bool Varies(Expr node) => _varies.TryGetValue(node, out var known)
        ? known
        : _varies[node] = node is Symbol symbol ? variableOf(symbol) is not null : node.Operands.Any(Varies);

    private LinearBound OfSum(Sum sum)
    {
        List<(Op Weight, LinearBound Term)> terms = [.. sum.Terms.Select(term => ((Op)term.Coefficient.ToDouble(), Of(term.Value)))];
        var range = IntervalLowering.Sum(terms.Select(each =>
            each.Weight.Is(1) ? each.Term.Range : each.Weight.Is(-1) ? -each.Term.Range : each.Weight * each.Term.Range));
        return sum.Constant.IsZero
            ? LinearBound.Combine(terms, [], 0, range)
            : LinearBound.Combine(terms, [sum.Constant.ToDouble()], 0, range + sum.Constant.ToDouble());
    }

    private LinearBound OfProduct(Product product)
    {
        var varying = product.Factors.Where(factor => Varies(factor.Base)).Select(OfFactor).Aggregate(Times);
        var steady = product.Only(factor => !Varies(factor.Base));
        return steady == product.Graph.One ? varying : Times(Of(steady), varying);
    }

    private LinearBound OfFactor(Factor factor)
    {
        var (value, exponent) = (Of(factor.Base), factor.Exponent);
        if (exponent.Denominator > 2) return Smooth(factor.Base.Graph, value, argument => argument.Pow(exponent));
        if (!exponent.IsInteger) value = Root(value);
        return Raise(exponent.Sign > 0 ? value : Reciprocal(value), Math.Abs((int)exponent.Numerator));
    }
}
