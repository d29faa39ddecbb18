using static SafeCodegen.Compiler.Algebra.Rounding;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Enclosures of the expression language's numbers and functions.</summary>
internal static class IntervalFunctions
{
    private static readonly Interval Pi = new(Math.PI, Up(Math.PI));
    private static readonly Interval Unit = new(-1, 1);
    private static readonly Interval Share = new(0, 1);
    private static readonly Interval NotNegative = new(0, double.PositiveInfinity);

    public static Interval Enclose(this Rational value)
    {
        var nearest = value.ToDouble();
        var isExact = value.Denominator.IsPowerOfTwo && !double.IsInfinity(nearest)
            && ((value.IsInteger && Math.Abs(nearest) < 1e15) || Rational.FromDouble(nearest) == value);
        return isExact ? nearest : new Interval(Down(nearest), Up(nearest));
    }

    /// <summary>Applies a function; arguments that it does not take are ignored.</summary>
    public static Interval Apply(Function function, Interval a, Interval b = default, Interval c = default) => function switch
    {
        Function.Pi => Pi,
        Function.Exp => Within(Increasing(Math.Exp, a), NotNegative),
        Function.Ln => a.High <= 0 ? Interval.Entire : Increasing(Math.Log, Within(a, NotNegative)),
        Function.Log10 => a.High <= 0 ? Interval.Entire : Increasing(Math.Log10, Within(a, NotNegative)),
        Function.Sin => Wave(Math.Sin, a, crest: 0.25),
        Function.Cos => Wave(Math.Cos, a, crest: 0),
        Function.Tan => MayPass(a, 0.25) || MayPass(a, 0.75) ? Interval.Entire : Increasing(Math.Tan, a),
        Function.Asin => Increasing(Math.Asin, Within(a, Unit)),
        Function.Acos => Between(Math.Acos(Unit.Clamp(a.High)), Math.Acos(Unit.Clamp(a.Low))),
        Function.Atan => Increasing(Math.Atan, a),
        Function.Atan2 => Angle(a, b),
        Function.Sinh => Increasing(Math.Sinh, a),
        Function.Cosh => Increasing(Math.Cosh, a.Abs()),
        Function.Tanh => Within(Increasing(Math.Tanh, a), Unit),
        Function.Abs => a.Abs(),
        Function.Sign => new(Math.Sign(a.Low), Math.Sign(a.High)),
        Function.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
        Function.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
        Function.Power => a.Low < 0 && Math.Floor(b.High) >= b.Low ? Unit * Power(a.Abs(), b) : Power(a, b),
        Function.IfPositive => a.Low > 0 ? b : a.High <= 0 ? c : Interval.Hull(b, c),
        _ => !a.Contains(0) ? c : a.Width == 0 ? b : Interval.Hull(b, c),
    };

    /// <summary>
    /// Encloses the slope along each argument. Where the value may jump, the slope along what decides it is unbounded.
    /// </summary>
    public static (Interval A, Interval B, Interval C) Slopes(
        Function function, Interval a, Interval b, Interval value) => function switch
        {
            Function.Atan2 => MayCrossCut(a, b)
                ? (Interval.Entire, Interval.Entire, 0)
                : (b / (a.Square() + b.Square()), -a / (a.Square() + b.Square()), 0),
            Function.Min or Function.Max when a.High < b.Low || b.High < a.Low =>
                (a.High < b.Low) == (function == Function.Min) ? (1, 0, 0) : (0, 1, 0),
            Function.Min or Function.Max => (Share, Share, 0),
            Function.Power => a.Low > 0
                ? (b * value / a, value * Apply(Function.Ln, a), 0)
                : (Interval.Entire, Interval.Entire, 0),
            Function.IfPositive => a.Low > 0 ? (0, 1, 0) : a.High <= 0 ? (0, 0, 1) : (Interval.Entire, Share, Share),
            Function.IfZero => a.Contains(0) ? (Interval.Entire, Share, Share) : (0, 0, 1),
            _ => (Slope(function, a, value), 0, 0),
        };

    /// <summary>A real power, which is defined where the base is not negative.</summary>
    public static Interval Power(Interval value, Interval exponent) =>
        value.High < 0
            ? Interval.Entire
            : Within(Corners(Math.Pow, new(Math.Abs(Math.Max(value.Low, 0)), Math.Abs(value.High)), exponent), NotNegative);

    private static Interval Slope(Function function, Interval a, Interval value) => function switch
    {
        Function.Exp => value,
        Function.Ln => 1 / a,
        Function.Log10 => 1 / (a * Apply(Function.Ln, 10)),
        Function.Sin => Apply(Function.Cos, a),
        Function.Cos => -Apply(Function.Sin, a),
        Function.Tan => value.IsBounded ? 1 + value.Square() : Interval.Entire,
        Function.Asin or Function.Acos =>
            a.Magnitude > 1 ? Interval.Entire : (function == Function.Asin ? 1 : -1) / (1 - a.Square()).Sqrt(),
        Function.Atan => 1 / (1 + a.Square()),
        Function.Sinh => Apply(Function.Cosh, a),
        Function.Cosh => Apply(Function.Sinh, a),
        Function.Tanh => 1 - value.Square(),
        Function.Abs => a.Low >= 0 ? 1 : a.High <= 0 ? -1 : Unit,
        Function.Sign => a.Contains(0) ? Interval.Entire : 0,
        _ => 0,
    };

    private static bool MayCrossCut(Interval y, Interval x) => y.Contains(0) && x.Low <= 0;

    private static Interval Angle(Interval y, Interval x) =>
        MayCrossCut(y, x) || !y.IsBounded || !x.IsBounded ? Unit * Pi : Corners(Math.Atan2, y, x);

    /// <summary>For a function that is monotonic in each argument.</summary>
    private static Interval Corners(Func<double, double, double> function, Interval a, Interval b) => Interval.Hull(
        Between(function(a.Low, b.Low), function(a.Low, b.High)),
        Between(function(a.High, b.Low), function(a.High, b.High)));

    private static Interval Wave(Func<double, double> function, Interval angle, double crest)
    {
        var (top, bottom) = (MayPass(angle, crest), MayPass(angle, crest + 0.5));
        if (top && bottom) return Unit;
        var ends = Within(Between(function(angle.Low), function(angle.High)), Unit);
        return new(bottom ? -1 : ends.Low, top ? 1 : ends.High);
    }

    /// <summary>Whether the angle may equal a given share of a turn, plus whole turns.</summary>
    private static bool MayPass(Interval angle, double share)
    {
        var turns = (angle / (2 * Pi)) - share;
        return Math.Floor(turns.High) >= turns.Low;
    }

    private static Interval Increasing(Func<double, double> function, Interval a) => Between(function(a.Low), function(a.High));

    private static Interval Between(double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? Interval.Entire : new(WellDown(Math.Min(a, b)), WellUp(Math.Max(a, b)));

    private static Interval Within(Interval a, Interval limits) => new(limits.Clamp(a.Low), limits.Clamp(a.High));
}
