using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

// A function is replaced by a line over its argument's range, and the error takes in how far it strays from that.
internal sealed partial class LinearLowering
{
    /// <summary>A range of angles that is narrower than this has not crossed the cut at ±π.</summary>
    private const double NearlyATurn = 6;

    public LinearBound Max(LinearBound a, LinearBound b)
    {
        var (share, gap) = Kink(Difference(a, b));
        return LinearBound.Combine([(share, a), (1 - share, b)], [0.5 * gap], 0.5 * gap, Op.Call(Intrinsic.Max, a.Range, b.Range));
    }

    public LinearBound Min(LinearBound a, LinearBound b)
    {
        var (share, gap) = Kink(Difference(a, b));
        return LinearBound.Combine([(1 - share, a), (share, b)], [-0.5 * gap], 0.5 * gap, Op.Call(Intrinsic.Min, a.Range, b.Range));
    }

    private static LinearBound Difference(LinearBound a, LinearBound b) =>
        LinearBound.Combine([(1, a), (-1, b)], [], 0, a.Range - b.Range);

    /// <summary>The chord has the slope −1/(low·high), and 1/x strays furthest from it at the ends' geometric mean.</summary>
    private static LinearBound Reciprocal(LinearBound a)
    {
        var (low, high) = (a.Range.Low, a.Range.High);
        var steepness = 1 / (low * high);
        var atEnds = (1 / low) + (1 / high);
        var furthest = Op.Select(low > 0, 2, -2) * Op.Sqrt(steepness);
        return LinearBound.Combine(
            [(-steepness, a)], [0.5 * atEnds, 0.5 * furthest], 0.5 * Op.Abs(atEnds - furthest), Op.Call(Intrinsic.Reciprocal, a.Range));
    }

    /// <summary>√x − slope·x is least at the ends, and nowhere above 1/(4·slope).</summary>
    private static LinearBound Root(LinearBound a)
    {
        var (low, high) = (Op.Sqrt(Op.Greater(a.Range.Low, 0)), Op.Sqrt(a.Range.High));
        var slope = 1 / (low + high);
        var (least, most) = (low * high * slope, 0.25 * (low + high));
        return OrPlain([(slope, a)], 0.5 * (least + most), 0.5 * Op.Abs(most - least), Op.Call(Intrinsic.Sqrt, a.Range));
    }

    /// <summary>Σ slope·term + constant ± strays; or just the range, where that is as good.</summary>
    private static LinearBound OrPlain((Op Slope, LinearBound Term)[] line, Op constant, Op strays, Op range)
    {
        var isBetter = strays < Intervals.Radius(range);
        return LinearBound.Combine(
            [.. line.Select(each => (Op.Select(isBetter, each.Slope, 0), each.Term))],
            [Op.Select(isBetter, constant, Intervals.Middle(range))],
            Op.Select(isBetter, strays, Intervals.Radius(range)),
            range);
    }

    /// <summary>The tangent at the argument's middle, with Taylor's remainder.</summary>
    /// <param name="doubt">How far the line with this value and slope can be from the exact tangent, over the argument's range.</param>
    /// <param name="curvature">Holds the second derivative all over that range.</param>
    private static LinearBound Tangent(LinearBound a, Op value, Op slope, Op doubt, Op curvature, Op range)
    {
        var (middle, radius) = (Intervals.Middle(a.Range), Intervals.Radius(a.Range));
        var quarter = 0.25 * (radius * radius);
        var (sag, rise) = (Op.Lesser(0, curvature.Low), Op.Greater(0, curvature.High));
        return OrPlain([(slope, a)], value - (slope * middle) + (quarter * (sag + rise)), (quarter * (rise - sag)) + doubt, range);
    }

    private static LinearBound Wave(LinearBound angle, bool isSine)
    {
        var middle = Intervals.Middle(angle.Range);
        var (sine, cosine) = (Op.Call(Intrinsic.Sin, middle), Op.Call(Intrinsic.Cos, middle));
        var (value, other) = isSine ? (sine, cosine) : (cosine, sine);
        var range = Op.Call(Intrinsic.Wave, angle.Range, value, other);

        // The platform's two values are within 8 roundings of those at an angle within 2 roundings of the middle.
        var doubt = 2 * LinearBound.Rounding * ((1 + Op.Abs(middle)) * (1 + Intervals.Radius(angle.Range)));
        return Tangent(angle, value, isSine ? other : -other, doubt, Op.Interval(-range.High, -range.Low), range);
    }

    /// <summary>For a function of one argument whose second derivative is not known wherever the first may jump.</summary>
    private static LinearBound Smooth(ExpressionGraph graph, LinearBound a, Func<Expr, Expr> function)
    {
        var argument = graph.Symbol("argument", SymbolRole.Auxiliary, 0);
        var value = function(argument);
        var slope = graph.Derivative(value, argument);
        var middle = Intervals.Middle(a.Range);
        IntervalLowering at = new(_ => Op.Interval(middle, middle)), over = new(_ => a.Range);
        var (height, steepness) = (Intervals.Middle(at.Of(value)), Intervals.Middle(at.Of(slope)));
        var doubt = Intervals.Radius(at.Of(value)) + (Intervals.Radius(at.Of(slope)) * Intervals.Radius(a.Range))
            + (LinearBound.Rounding * (Op.Abs(height) + Op.Abs(steepness * middle)));
        return Tangent(a, height, steepness, doubt, over.Of(graph.Derivative(slope, argument)), over.Of(value));
    }

    /// <summary>A branch of a choice where the test decides it, and otherwise the range of both.</summary>
    private static LinearBound Choose(Op test, Op isFirst, LinearBound first, Op isSecond, LinearBound second)
    {
        var zeroIfDefined = Op.Call(Intrinsic.ZeroIfFinite, test.Low + test.High);
        var both = LinearBound.Plain(Intervals.Hull(first.Range, second.Range) + zeroIfDefined);
        Op Pick(Func<LinearBound, Op> part) => Op.Select(isFirst, part(first), Op.Select(isSecond, part(second), part(both)));
        var sides = first.Slopes.Concat(second.Slopes).GroupBy(slope => slope.Side.Symbol, (_, slopes) => slopes.First().Side);
        return new(
            Pick(bound => bound.Value),
            [.. sides.Select(side => new LinearSlope(side, Pick(bound => bound.SlopeOn(side.Symbol))))],
            Pick(bound => bound.Error),
            Pick(bound => bound.Range));
    }

    /// <summary>max(d, 0) is between share·d and that plus the gap.</summary>
    private (Op Share, Op Gap) Kink(LinearBound d)
    {
        var range = RangeAtKink(d.Cut());
        var share = Op.Clamp(range.High / (range.High - range.Low), 0, 1);
        return (share, Op.Greater(0, Op.Greater(-(share * range.Low), (1 - share) * range.High)));
    }

    private LinearBound OfCall(Call call)
    {
        var a = Of(call.Operands[0]);
        switch (call.Function)
        {
            case Function.Sin or Function.Cos:
                return Wave(a, call.Function == Function.Sin);
            case Function.Tan:
                return Times(Wave(a, isSine: true), Reciprocal(Wave(a, isSine: false)));
            case Function.Sign:
                return LinearBound.Plain(Op.Call(Intrinsic.Sign, a.Range));
            case Function.Abs:
                var (share, gap) = Kink(a);
                return LinearBound.Combine([((2 * share) - 1, a)], [gap], gap, Op.Call(Intrinsic.Abs, a.Range));
            case Function.Max:
                return Max(a, Of(call.Operands[1]));
            case Function.Min:
                return Min(a, Of(call.Operands[1]));
            case Function.IfPositive:
                var test = RangeAtKink(a);
                return Choose(test, test.Low > 0, Of(call.Operands[1]), test.High <= 0, Of(call.Operands[2]));
            case Function.IfZero:
                var isZero = Op.Same(a.Range.Low, 0) & Op.Same(a.Range.High, 0);
                var isNot = (a.Range.Low > 0) | (a.Range.High < 0);
                return Choose(a.Range, isZero, Of(call.Operands[1]), isNot, Of(call.Operands[2]));
            case Function.Atan2 or Function.Power:
                return OfTwo(call);
            default:
                return Smooth(call.Graph, a, argument => call.Graph.Call(call.Function, argument));
        }
    }

    /// <summary>By the mean value theorem.</summary>
    private LinearBound OfTwo(Call call)
    {
        var graph = call.Graph;
        LinearBound[] operands = [.. call.Operands.Select(Of)];
        Symbol[] arguments = [.. operands.Select((_, i) => graph.Symbol("argument", SymbolRole.Auxiliary, i))];
        Op[] middles = [.. operands.Select(operand => Intervals.Middle(operand.Range))];
        IntervalLowering at = new(symbol => middles[symbol.Index].As(Scalar.Interval)), over = new(symbol => operands[symbol.Index].Range);
        var value = graph.Call(call.Function, arguments);
        Op[] partials = [.. arguments.Select(argument => over.Of(graph.Derivative(value, argument)))];
        var rest = IntervalLowering.Sum(partials
            .Select((partial, i) => ((partial - Intervals.Middle(partial)) * (operands[i].Range - middles[i]))
                - (Intervals.Middle(partial) * middles[i].As(Scalar.Interval)))
            .Append(at.Of(value)));
        var range = over.Of(value);

        // 0^y jumps at y = 0.
        var mayJump = call.Function == Function.Atan2 ? !(range.High - range.Low < NearlyATurn) : !(operands[0].Range.Low > 0);
        return OrPlain(
            [.. partials.Select((partial, i) => (Intervals.Middle(partial), operands[i]))],
            Intervals.Middle(rest),
            Op.Select(mayJump, Op.Infinity, Intervals.Radius(rest)),
            range);
    }
}
