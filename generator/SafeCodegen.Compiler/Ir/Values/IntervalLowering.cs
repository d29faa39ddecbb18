using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Turns the spec's expressions into operations on intervals, given the interval that each symbol lies in.
/// </summary>
internal sealed class IntervalLowering(Func<Symbol, Op> rangeOf)
{
    // How far an end of a computed range may move outwards to become a short decimal, as shares of its width and size.
    private const double SlackOfWidth = 1e-4, SlackOfSize = 1e-12;

    private readonly Dictionary<Expr, Op> _known = [];

    /// <summary>An interval of which nothing is known.</summary>
    public static Op Unknown { get; } = Op.Interval(Limit.NotANumber, Limit.NotANumber);

    /// <summary>Every real number that rounds to this one.</summary>
    public static Op Near(Op value) =>
        IsShortConstant(value) ? Op.Interval(value, value) : Op.Call(Scalar.Interval, Intrinsic.Near, value);

    /// <summary>From one number to another, each of which may have been rounded.</summary>
    public static Op Between(Op low, Op high) => IsShortConstant(low) && IsShortConstant(high)
        ? Op.Interval(low, high)
        : Op.Call(Scalar.Interval, Intrinsic.Between, low, high);

    /// <summary>
    /// A range that the build computed. Its last digits may differ between hosts, and stay out of the code.
    /// </summary>
    public static Op Literal(Interval range)
    {
        if (!range.IsBounded) return Unknown;
        var slack = Math.Max(SlackOfWidth * range.Width, SlackOfSize * range.Magnitude);
        return Between(-ShortAbove(-range.Low, slack), ShortAbove(range.High, slack));
    }

    /// <summary>Leaves out terms that are exactly 0.</summary>
    public static Op Sum(IEnumerable<Op> terms) =>
        terms.Where(term => !IsZero(term)).DefaultIfEmpty(Op.Zero(Scalar.Interval))
            .Aggregate((total, term) => term.Kind == OpKind.Negate ? total - term.Operands[0] : total + term);

    /// <summary>
    /// A product that is free where a factor is exactly 0, 1 or −1, and cheap where it is a single number.
    /// </summary>
    public static Op Times(Op a, Op b) => (PointOf(a), PointOf(b)) switch
    {
        (0, _) or (_, 0) => Op.Zero(Scalar.Interval),
        (1, _) => b,
        (-1, _) => -b,
        ({ } point, _) => (Op)point * b,
        (_, not null) => Times(b, a),
        _ => a * b,
    };

    public static bool IsZero(Op value) => PointOf(value) == 0;

    public Op Of(Expr node) => _known.TryGetValue(node, out var known) ? known : _known[node] = node switch
    {
        Number number when number.Exact.Enclose().Width == 0 => Near(number.Value),
        Number number => Op.Call(Scalar.Interval, Intrinsic.Near, number.Value),
        { IsConstant: true } => Literal(Tape.Enclose(node, _ => default)),
        Symbol symbol => rangeOf(symbol),
        Sum sum => OfSum(sum),
        Product product =>
            product.Factors.OrderBy(factor => factor.Exponent.Sign < 0).Select(OfFactor).Aggregate(Times),
        _ => OfCall((Call)node),
    };

    /// <summary>Whether a number is exact in every precision.</summary>
    private static bool IsShort(double value) => Math.Abs(value) < 1 << 14 && value * 256 == Math.Floor(value * 256);

    private static bool IsShortConstant(Op value) => value.Kind == OpKind.Constant && IsShort(value.Value);

    private static double? PointOf(Op value) => value switch
    {
        { Kind: OpKind.Pair, Operands: [{ Kind: OpKind.Constant } low, var high] } when low.Equals(high) => low.Value,
        { Intrinsic: Intrinsic.Near, Operands: [{ Kind: OpKind.Constant } near] } when !IsShort(near.Value) =>
            near.Value,
        _ => null,
    };

    private static double ShortAbove(double value, double slack)
    {
        for (var digits = 1; digits < 16; digits++)
        {
            double[] candidates = [Digits.Nearest(value, digits), Digits.Nearest(value + (slack / 2), digits)];
            foreach (var rounded in candidates)
            {
                if (value <= rounded && rounded <= value + slack) return rounded;
            }
        }

        return value;
    }

    private static Op Raise(Op value, int power)
    {
        if (power == 1) return value;
        return power % 2 == 0 ? Op.Call(Intrinsic.Square, Raise(value, power / 2)) : value * Raise(value, power - 1);
    }

    private Op OfSum(Sum sum)
    {
        var terms = sum.Terms.OrderBy(term => term.Coefficient.Sign < 0).Select(term =>
        {
            var scale = term.Coefficient.Abs();
            var size = scale.IsOne ? Of(term.Value) : scale.ToDouble() * Of(term.Value);
            return term.Coefficient.Sign < 0 ? -size : size;
        });
        var (varying, constant) = (Sum(terms), sum.Constant.ToDouble());
        if (sum.Constant.IsZero) return varying;
        if (varying.Kind == OpKind.Negate) return constant - varying.Operands[0];
        return constant < 0 ? varying - (-constant) : varying + constant;
    }

    private Op OfFactor(Factor factor)
    {
        var (value, exponent) = (Of(factor.Base), factor.Exponent);
        if (factor.Base.IsConstant) return Of(factor.Base.Pow(exponent));
        if (exponent.Denominator > 2) return Op.Call(Intrinsic.Pow, value, Of(factor.Base.Graph.Number(exponent)));
        if (!exponent.IsInteger) value = Op.Call(Intrinsic.Sqrt, value);
        return Raise(
            exponent.Sign > 0 ? value : Op.Call(Intrinsic.Reciprocal, value), Math.Abs((int)exponent.Numerator));
    }

    private Op OfCall(Call call)
    {
        Op[] arguments = [.. call.Operands.Select(Of)];
        if (call.Function is not (Function.Sin or Function.Cos))
            return Op.Call(Lowering.IntrinsicOf(call.Function), arguments);

        // The sine and the cosine of one angle share these two calls.
        var middle = Op.Call(Scalar.Number, Intrinsic.Middle, arguments[0]);
        var (sine, cosine) = (Op.Call(Intrinsic.Sin, middle), Op.Call(Intrinsic.Cos, middle));
        var (value, other) = call.Function == Function.Sin ? (sine, cosine) : (cosine, sine);
        return Op.Call(Intrinsic.Wave, arguments[0], value, other);
    }
}
