using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Stands for many runs at once, in any precision. A value holds the number, or both ends of the interval, of each of
/// them. If the operands do, so does the result: it is taken over their whole ranges, and then rounded outwards by more
/// than a run's own can be. What may be NaN in any run is <see cref="Arithmetic.Unknown"/>.
/// </summary>
/// <remarks>It takes it that no run reads an end of an empty intersection.</remarks>
internal sealed class OuterArithmetic : Arithmetic
{
    private const double FloatEpsilon = 1.2e-7;

    // 64 times a float's rounding, and 100 times what it can lose to underflow.
    private const double Rounding = 64 * FloatEpsilon, Tiny = 1e-16;

    /// <summary>A float overflows soon after this.</summary>
    private const double Largest = 1e36;

    private static readonly ShippedArithmetic Shipped = new();
    private static readonly Interval Perhaps = new(0, 1);

    /// <summary>An interval made wider by more than one operation may round.</summary>
    /// <param name="size">Of the terms that a run may have rounded on the way.</param>
    public static Interval Widened(Interval value, double size = 0)
    {
        var reach = value.Magnitude + size;
        var slack = (Rounding * reach) + Tiny;
        return reach < Largest && value.Low <= value.High ? new(value.Low - slack, value.High + slack) : Unknown;
    }

    public override Interval Stored(double number)
    {
        if ((float)number == number) return number;
        var slack = (FloatEpsilon * Math.Abs(number)) + Tiny;
        return Math.Abs(number) < Largest ? new(number - slack, number + slack) : Unknown;
    }

    public override Interval Apply(Op op, Interval a, Interval b, Interval c) => op.Kind switch
    {
        OpKind.Constant => op.Type == Scalar.Number ? Stored(op.Value) : op.Value,
        OpKind.Limit => RangeOf(op.Limit),
        OpKind.Select => IsSure(a) ? (a.Low != 0 ? b : c) : Interval.Hull(b, c),
        OpKind.Less => Truth(surely: a.High < b.Low, surelyNot: a.Low >= b.High),
        OpKind.LessOrEqual => Truth(surely: a.High <= b.Low, surelyNot: a.Low > b.High),
        OpKind.Equal => Truth(surely: IsSure(a) && a == b, surelyNot: a.High < b.Low || b.High < a.Low),
        _ when op.Type is not (Scalar.Number or Scalar.Interval) => OfWholeNumbers(op, a, b),
        OpKind.Low or OpKind.High or OpKind.ToNumber => a,
        OpKind.Pair => IsUnknown(a) || IsUnknown(b) ? Unknown : new(a.Low, b.High),
        OpKind.Negate => -a,
        OpKind.Add => Widened(new(a.Low + b.Low, a.High + b.High), a.Magnitude + b.Magnitude),
        OpKind.Subtract => Widened(new(a.Low - b.High, a.High - b.Low), a.Magnitude + b.Magnitude),
        OpKind.Multiply => Product(a, b),
        OpKind.Divide => Product(a, Call(Intrinsic.Reciprocal, b)),
        _ => Call(op.Intrinsic, op.Type, a, b, c),
    };

    private static bool IsSure(Interval value) => value.Low == value.High;

    private static bool IsUnknown(Interval value) => double.IsNaN(value.Low) || double.IsNaN(value.High);

    private static Interval Truth(bool surely, bool surelyNot) => surely ? 1 : surelyNot ? 0 : Perhaps;

    /// <summary>From its value in float to that in double.</summary>
    private static Interval RangeOf(Limit limit) => Interval.Hull(ShippedArithmetic.ValueOf(limit), limit switch
    {
        Limit.Infinity => double.PositiveInfinity,
        Limit.Largest => 0.99e18,
        Limit.Epsilon => FloatEpsilon,
        Limit.Smallest => 1.2e-38,
        Limit.Tiny => 1e-18,
        Limit.NegligibleExponent => 17,
        Limit.MostCancellation => 1e2,
        _ => double.NaN,
    });

    private static Interval OfWholeNumbers(Op op, Interval a, Interval b) => (op.Kind, op.Type) switch
    {
        _ when IsSure(a) && IsSure(b) => Shipped.Apply(op, a, b, default),
        (OpKind.And, Scalar.Truth) when a.High == 0 || b.High == 0 => 0,
        (OpKind.Or, Scalar.Truth) when a.Low == 1 || b.Low == 1 => 1,
        (_, Scalar.Truth) => Perhaps,
        _ => Unknown,
    };

    private static Interval Product(Interval a, Interval b) =>
        a.IsBounded && b.IsBounded ? Widened(a * b, a.Magnitude * b.Magnitude) : Unknown;

    private static Interval Within(Interval value, double low, double high) =>
        new(Math.Max(value.Low, low), Math.Min(value.High, high));

    private static Interval Wave(Function function, Interval angle) =>
        angle.IsBounded ? Widened(IntervalFunctions.Apply(function, angle), 1 + angle.Magnitude) : Unknown;

    /// <summary>
    /// A Taylor form is the one enclosure that does not grow with its argument. But it goes past the function's range
    /// by less than the square of the angle's radius.
    /// </summary>
    private static Interval TaylorForm(Interval angle, Interval range)
    {
        var excess = angle.Width * angle.Width / 4;
        var form = Widened(new(range.Low - excess, range.High + excess), 1 + angle.Magnitude);
        return IsUnknown(form) ? new(-1, 1) : Within(form, -1, 1);
    }

    private static Interval Call(Intrinsic function, Scalar type, Interval a, Interval b, Interval c) => function switch
    {
        // These give an interval whatever they are given. Of numbers, they pass a NaN on.
        Intrinsic.Wave => TaylorForm(a, b),
        Intrinsic.Intersect => ShippedArithmetic.Enclose(function, a, b, c),
        Intrinsic.IfPositive or Intrinsic.IfZero when type == Scalar.Interval || !IsUnknown(a) =>
            ShippedArithmetic.Enclose(function, a, b, c),

        // In float, these are taken at an angle that is a little off.
        Intrinsic.Sin or Intrinsic.Cos when Wave(function == Intrinsic.Sin ? Function.Sin : Function.Cos, a) is var wave =>
            type == Scalar.Interval ? TaylorForm(a, wave) : wave,
        Intrinsic.Tan => Call(function, Widened(a)),
        _ => Call(function, a, b, c),
    };

    private static Interval Call(Intrinsic function, Interval a, Interval b = default, Interval c = default) => function switch
    {
        _ when IsUnknown(a) || IsUnknown(b) || IsUnknown(c) || MayBeUndefined(function, a) => Unknown,

        // These round nothing.
        Intrinsic.Abs or Intrinsic.Sign or Intrinsic.Min or Intrinsic.Max or Intrinsic.Hull =>
            ShippedArithmetic.Enclose(function, a, b, c),
        Intrinsic.Lesser => Call(Intrinsic.Min, a, b),
        Intrinsic.Greater => Call(Intrinsic.Max, a, b),
        Intrinsic.Clamp => Call(Intrinsic.Min, Call(Intrinsic.Max, a, b), c),
        _ when !(a.IsBounded && b.IsBounded && c.IsBounded) => Unknown,
        Intrinsic.ZeroIfFinite => a.Magnitude < Largest ? 0 : Unknown,
        Intrinsic.Near or Intrinsic.Middle => Widened(a),
        Intrinsic.Between => Widened(Interval.Hull(a, b)),
        Intrinsic.Weight => Call(Intrinsic.Exp, a),
        Intrinsic.LogOfSum => Call(Intrinsic.Log, a),
        Intrinsic.Sweep => b.Low < 0
            ? Unknown
            : Widened(ShippedArithmetic.Enclose(function, a, b.High, c), a.Magnitude + (b.High * c.Magnitude)),
        Intrinsic.Square =>
            Within(Widened(ShippedArithmetic.Enclose(function, a, b, c)), 0, double.PositiveInfinity),
        _ => Widened(ShippedArithmetic.Enclose(function, a, b, c)),
    };

    /// <summary>The runtime encloses a function where it is defined, but a part of the argument may be all outside.</summary>
    private static bool MayBeUndefined(Intrinsic function, Interval a) => function switch
    {
        Intrinsic.Sqrt => a.Low < 0,
        Intrinsic.Log or Intrinsic.Log10 or Intrinsic.Pow => a.Low <= 0,
        Intrinsic.Asin or Intrinsic.Acos => a.Magnitude > 1,
        Intrinsic.Tan => a.Width > 2.9,
        _ => false,
    };
}
