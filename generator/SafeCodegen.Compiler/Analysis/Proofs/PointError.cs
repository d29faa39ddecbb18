using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Bounds how far an expression's value in floating point, at slightly wrong arguments, is from its true value. It
/// holds over a box, in single precision too, and however sums and products are regrouped.
/// </summary>
/// <param name="given">A symbol's range, and how far the value that is used for it may be off.</param>
internal sealed class PointError(Func<Symbol, PointError.Value> given)
{
    /// <summary>The gap between 1 and the next float.</summary>
    private const double Unit = 1.2e-7;

    private const int RoundingsOfCall = 32, RoundingsPerOperand = 4;

    private readonly Dictionary<Expr, Value> _known = [];

    public Value Of(Expr node) => _known.TryGetValue(node, out var known) ? known : _known[node] = node switch
    {
        { IsConstant: true } => Rounded(new(Tape.Enclose(node, _ => default), 0), 1),
        Symbol symbol => Rounded(given(symbol), 1),
        Sum sum => OfSum(sum),
        Product product => Rounded(
            product.Factors.Select(OfFactor).Aggregate(Times), RoundingsPerOperand * product.Factors.Count),
        _ => OfCall((Call)node),
    };

    private static Value Rounded(Value value, double roundings) =>
        value with { Error = value.Error + (roundings * Unit * value.Size) };

    private static Value Times(Value a, Value b) =>
        new(a.Range * b.Range, Spread(a.Size, b.Error) + Spread(b.Range.Magnitude, a.Error));

    private static double Spread(double slope, double error) => error == 0 || slope == 0 ? 0 : slope * error;

    private static Interval Power(Interval value, Rational exponent) =>
        exponent.IsInteger ? value.Pow((int)exponent.Numerator)
        : value.Low < 0 ? Interval.Entire
        : IntervalFunctions.Power(value, exponent.Enclose());

    private Value OfSum(Sum sum)
    {
        var terms = sum.Terms.Select(term => Times(new(term.Coefficient.Enclose(), 0), Of(term.Value))).ToList();
        terms.Add(new(sum.Constant.Enclose(), 0));
        var rounding = RoundingsPerOperand * terms.Count * Unit * terms.Sum(term => term.Size);
        return new(Interval.Sum(terms.Select(term => term.Range)), terms.Sum(term => term.Error) + rounding);
    }

    private Value OfFactor(Factor factor)
    {
        var (value, exponent) = (Of(factor.Base), factor.Exponent);
        var slope = exponent.Enclose() * Power(value.Reached, exponent - 1);

        // A rounded exponent changes a real power in proportion to the logarithm of its base.
        var roundings = exponent.Denominator > 2
            ? RoundingsOfCall * (1 + IntervalFunctions.Apply(Function.Ln, value.Reached).Magnitude)
            : 2;
        var power = new Value(Power(value.Range, exponent), Spread(slope.Magnitude, value.Error));
        return Rounded(power, roundings * (1 + exponent.Abs().ToDouble()));
    }

    private Value OfCall(Call call)
    {
        var (a, b, c) = (Operand(0), Operand(1), Operand(2));
        var range = IntervalFunctions.Apply(call.Function, a.Range, b.Range, c.Range);
        if (call.Function == Function.IfPositive) return new(range, Math.Max(b.Error, c.Error) + GapAtSwitch(call, a));
        var reached = IntervalFunctions.Apply(call.Function, a.Reached, b.Reached, c.Reached);
        var slopes = IntervalFunctions.Slopes(call.Function, a.Reached, b.Reached, reached);
        var error = Spread(slopes.A.Magnitude, a.Error)
            + Spread(slopes.B.Magnitude, b.Error)
            + Spread(slopes.C.Magnitude, c.Error);
        return Rounded(new(range, error), RoundingsOfCall);

        Value Operand(int index) => index < call.Operands.Count ? Of(call.Operands[index]) : default;
    }

    /// <summary>How far the branches are apart where the error may choose the wrong one.</summary>
    private double GapAtSwitch(Call choice, Value test)
    {
        if (!test.Reached.Contains(0)) return 0;
        var near = new Interval(-test.Error, test.Error);
        var stand = choice.Graph.Symbol("test", SymbolRole.Auxiliary, 0);
        var (written, opposite) = (choice.Operands[0], -choice.Operands[0]);
        var gap = (choice.Operands[1] - choice.Operands[2])
            .Substitute(node => node == written ? stand : node == opposite ? -stand : null);
        return Tape.Enclose(gap, symbol => symbol == stand ? near : given(symbol).Range).Magnitude;
    }

    /// <param name="Range">Of the true value.</param>
    internal readonly record struct Value(Interval Range, double Error)
    {
        /// <summary>Holds the computed value too.</summary>
        public Interval Reached => Range + new Interval(-Error, Error);

        public double Size => Range.Magnitude + Error;
    }
}
