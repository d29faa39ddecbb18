using System.Numerics;
using System.Runtime.CompilerServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

public readonly partial struct IntervalLanes
{
    /// <inheritdoc cref="Interval.Abs"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Abs(in IntervalLanes a)
    {
        var across = new IntervalLanes(default, StepMath.Max(-a.Low, a.High));
        return Select(LessOrEqual(default, a.Low), a, Select(LessOrEqual(a.High, default), -a, across));
    }

    /// <inheritdoc cref="Interval.Min"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Min(in IntervalLanes a, in IntervalLanes b) =>
        new(StepMath.Min(a.Low, b.Low), StepMath.Min(a.High, b.High));

    /// <inheritdoc cref="Interval.Max"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Max(in IntervalLanes a, in IntervalLanes b) =>
        new(StepMath.Max(a.Low, b.Low), StepMath.Max(a.High, b.High));

    /// <inheritdoc cref="Interval.IfPositive"/>
    [MethodImpl(Inline)]
    public static IntervalLanes IfPositive(in IntervalLanes test, in IntervalLanes then, in IntervalLanes otherwise) =>
        Select(Less(default, test.Low), then, Select(LessOrEqual(test.High, default), otherwise, Hull(then, otherwise)));

    /// <inheritdoc cref="Interval.IfZero"/>
    [MethodImpl(Inline)]
    public static IntervalLanes IfZero(in IntervalLanes test, in IntervalLanes then, in IntervalLanes otherwise)
    {
        var isZero = Equal(test.Low, default) & Equal(test.High, default);
        return Select(MissesZero(test), otherwise, Select(isZero, then, Hull(then, otherwise)));
    }

    /// <inheritdoc cref="Interval.Sqrt"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Sqrt(in IntervalLanes a) =>
        OnlyWhere(~Less(a.High, default), Outward(Vector.SquareRoot(Greater(a.Low, default)), Vector.SquareRoot(a.High)));

    /// <inheritdoc cref="Interval.Middle"/>
    [MethodImpl(Inline)]
    public static Vector<double> Middle(in IntervalLanes a) => 0.5 * (a.Low + a.High);

    /// <inheritdoc cref="Interval.Wave"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Wave(in IntervalLanes angle, Vector<double> value, Vector<double> other)
    {
        var middle = Middle(angle);
        var radius = Greater(angle.High - middle, middle - angle.Low);
        Vector<double> swing = Vector.Abs(other) * radius, sag = 0.5 * radius * radius * value;
        var slack = swing + (Interval.LibraryRounding * (Vector.Abs(value) + swing + Vector.Abs(sag))) + new Vector<double>(Tiny);
        return new(
            Greater(value - Greater(default, sag) - slack, -Vector<double>.One),
            Lesser(value - Lesser(default, sag) + slack, Vector<double>.One));
    }

    /// <inheritdoc cref="Interval.Sign"/>
    public static IntervalLanes Sign(in IntervalLanes a) => EachLane(a, a, Function.Sign);

    /// <inheritdoc cref="Interval.Exp"/>
    public static IntervalLanes Exp(in IntervalLanes a) => EachLane(a, a, Function.Exp);

    /// <inheritdoc cref="Interval.Log"/>
    public static IntervalLanes Log(in IntervalLanes a) => EachLane(a, a, Function.Log);

    /// <inheritdoc cref="Interval.Log10"/>
    public static IntervalLanes Log10(in IntervalLanes a) => EachLane(a, a, Function.Log10);

    /// <inheritdoc cref="Interval.Tan"/>
    public static IntervalLanes Tan(in IntervalLanes a) => EachLane(a, a, Function.Tan);

    /// <inheritdoc cref="Interval.Asin"/>
    public static IntervalLanes Asin(in IntervalLanes a) => EachLane(a, a, Function.Asin);

    /// <inheritdoc cref="Interval.Acos"/>
    public static IntervalLanes Acos(in IntervalLanes a) => EachLane(a, a, Function.Acos);

    /// <inheritdoc cref="Interval.Atan"/>
    public static IntervalLanes Atan(in IntervalLanes a) => EachLane(a, a, Function.Atan);

    /// <inheritdoc cref="Interval.Sinh"/>
    public static IntervalLanes Sinh(in IntervalLanes a) => EachLane(a, a, Function.Sinh);

    /// <inheritdoc cref="Interval.Cosh"/>
    public static IntervalLanes Cosh(in IntervalLanes a) => EachLane(a, a, Function.Cosh);

    /// <inheritdoc cref="Interval.Tanh"/>
    public static IntervalLanes Tanh(in IntervalLanes a) => EachLane(a, a, Function.Tanh);

    /// <inheritdoc cref="Interval.Atan2"/>
    public static IntervalLanes Atan2(in IntervalLanes y, in IntervalLanes x) => EachLane(y, x, Function.Atan2);

    /// <inheritdoc cref="Interval.Pow"/>
    public static IntervalLanes Pow(in IntervalLanes a, in IntervalLanes b) => EachLane(a, b, Function.Pow);

    // An enum in place of a delegate, whose first use would allocate inside a step.
    private static IntervalLanes EachLane(in IntervalLanes a, in IntervalLanes b, Function function)
    {
        Span<double> lows = stackalloc double[Vector<double>.Count], highs = stackalloc double[Vector<double>.Count];
        for (var lane = 0; lane < lows.Length; lane++)
        {
            var result = function switch
            {
                Function.Sign => Interval.Sign(a[lane]),
                Function.Exp => Interval.Exp(a[lane]),
                Function.Log => Interval.Log(a[lane]),
                Function.Log10 => Interval.Log10(a[lane]),
                Function.Tan => Interval.Tan(a[lane]),
                Function.Asin => Interval.Asin(a[lane]),
                Function.Acos => Interval.Acos(a[lane]),
                Function.Atan => Interval.Atan(a[lane]),
                Function.Sinh => Interval.Sinh(a[lane]),
                Function.Cosh => Interval.Cosh(a[lane]),
                Function.Tanh => Interval.Tanh(a[lane]),
                Function.Atan2 => Interval.Atan2(a[lane], b[lane]),
                _ => Interval.Pow(a[lane], b[lane]),
            };
            (lows[lane], highs[lane]) = (result.Low, result.High);
        }

        return new(new(lows), new(highs));
    }

    private enum Function
    {
        Sign,
        Exp,
        Log,
        Log10,
        Tan,
        Asin,
        Acos,
        Atan,
        Sinh,
        Cosh,
        Tanh,
        Atan2,
        Pow,
    }
}
