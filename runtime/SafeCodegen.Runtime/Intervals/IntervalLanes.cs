using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

/// <summary>For generated fleets: an <see cref="Interval"/> in each lane. Every operation gives the same ends as that does.</summary>
[SuppressMessage("Design", "CA1051", Justification = "The JIT inlines only so many calls in a method, and each getter would be one.")]
public readonly partial struct IntervalLanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Exactly these ends.</summary>
    [MethodImpl(Inline)]
    public IntervalLanes(Vector<double> low, Vector<double> high)
    {
        Low = low;
        High = high;
    }

    /// <summary>The same interval in every lane.</summary>
    [MethodImpl(Inline)]
    public IntervalLanes(Interval each) => (Low, High) = (new(each.Low), new(each.High));

    /// <summary>The lower ends.</summary>
    public readonly Vector<double> Low;

    /// <summary>The upper ends.</summary>
    public readonly Vector<double> High;

    /// <summary>One lane.</summary>
    public Interval this[int lane] => new(Low[lane], High[lane]);

    /// <inheritdoc cref="Interval.operator +(Interval, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator +(in IntervalLanes a, in IntervalLanes b) => Outward(a.Low + b.Low, a.High + b.High);

    /// <inheritdoc cref="Interval.operator +(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator +(in IntervalLanes a, Vector<double> b) => a + Near(b);

    /// <inheritdoc cref="Interval.operator +(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator +(Vector<double> a, in IntervalLanes b) => Near(a) + b;

    /// <inheritdoc cref="Interval.operator +(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator +(in IntervalLanes a, double b) => a + new IntervalLanes(Interval.Near(b));

    /// <inheritdoc cref="Interval.operator +(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator +(double a, in IntervalLanes b) => new IntervalLanes(Interval.Near(a)) + b;

    /// <inheritdoc cref="Interval.operator -(Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(in IntervalLanes a) => new(-a.High, -a.Low);

    /// <inheritdoc cref="Interval.operator -(Interval, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(in IntervalLanes a, in IntervalLanes b) => Outward(a.Low - b.High, a.High - b.Low);

    /// <inheritdoc cref="Interval.operator -(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(in IntervalLanes a, Vector<double> b) => a - Near(b);

    /// <inheritdoc cref="Interval.operator -(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(Vector<double> a, in IntervalLanes b) => Near(a) - b;

    /// <inheritdoc cref="Interval.operator -(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(in IntervalLanes a, double b) => a - new IntervalLanes(Interval.Near(b));

    /// <inheritdoc cref="Interval.operator -(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator -(double a, in IntervalLanes b) => new IntervalLanes(Interval.Near(a)) - b;

    /// <inheritdoc cref="Interval.operator *(Interval, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator *(in IntervalLanes a, in IntervalLanes b)
    {
        Vector<double> lowLow = a.Low * b.Low, lowHigh = a.Low * b.High, highLow = a.High * b.Low, highHigh = a.High * b.High;
        var slack = (Interval.Rounding * (Size(a) * Size(b))) + new Vector<double>(Tiny);
        return new(
            Lesser(Lesser(lowLow, lowHigh), Lesser(highLow, highHigh)) - slack,
            Greater(Greater(lowLow, lowHigh), Greater(highLow, highHigh)) + slack);
    }

    /// <inheritdoc cref="Interval.operator *(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator *(Vector<double> a, in IntervalLanes b) =>
        Ordered(Less(a, default), a * b.Low, a * b.High);

    /// <inheritdoc cref="Interval.operator *(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator *(in IntervalLanes a, Vector<double> b) => b * a;

    /// <inheritdoc cref="Interval.operator *(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator *(double a, in IntervalLanes b) =>
        a < 0 ? OutwardOfProduct(a * b.High, a * b.Low) : OutwardOfProduct(a * b.Low, a * b.High);

    /// <inheritdoc cref="Interval.operator *(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator *(in IntervalLanes a, double b) => b * a;

    /// <inheritdoc cref="Interval.operator /(Interval, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator /(in IntervalLanes a, in IntervalLanes b) => a * Reciprocal(b);

    /// <inheritdoc cref="Interval.operator /(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator /(in IntervalLanes a, Vector<double> b) =>
        OnlyWhere(Less(default, Vector.Abs(b)), Ordered(Less(b, default), a.Low / b, a.High / b));

    /// <inheritdoc cref="Interval.operator /(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator /(Vector<double> a, in IntervalLanes b) => a * Reciprocal(b);

    /// <inheritdoc cref="Interval.operator /(Interval, double)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator /(in IntervalLanes a, double b) => a / new Vector<double>(b);

    /// <inheritdoc cref="Interval.operator /(double, Interval)"/>
    [MethodImpl(Inline)]
    public static IntervalLanes operator /(double a, in IntervalLanes b) => a * Reciprocal(b);

    /// <inheritdoc cref="Interval.Near"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Near(Vector<double> value) => Outward(value, value);

    /// <inheritdoc cref="Interval.Between"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Between(Vector<double> low, Vector<double> high) => Outward(low, high);

    /// <inheritdoc cref="Interval.Hull"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Hull(in IntervalLanes a, in IntervalLanes b) =>
        new(StepMath.Min(a.Low, b.Low), StepMath.Max(a.High, b.High));

    /// <inheritdoc cref="Interval.Intersect"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Intersect(in IntervalLanes a, in IntervalLanes b) =>
        new(
            StepMath.Select(Less(a.Low, b.Low) | ~Equal(a.Low, a.Low), b.Low, a.Low),
            StepMath.Select(Less(b.High, a.High) | ~Equal(a.High, a.High), b.High, a.High));

    /// <inheritdoc cref="Interval.Sweep"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Sweep(in IntervalLanes start, Vector<double> time, in IntervalLanes rate) =>
        start + OutwardOfProduct(time * Lesser(default, rate.Low), time * Greater(default, rate.High));

    /// <inheritdoc cref="Interval.Reciprocal"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Reciprocal(in IntervalLanes a) =>
        OnlyWhere(MissesZero(a), OutwardOfProduct(Vector<double>.One / a.High, Vector<double>.One / a.Low));

    /// <inheritdoc cref="Interval.Square"/>
    [MethodImpl(Inline)]
    public static IntervalLanes Square(in IntervalLanes a)
    {
        Vector<double> least = Greater(Greater(a.Low, -a.High), default), most = Greater(-a.Low, a.High);
        Vector<double> size = Size(a), tiny = new(Tiny);
        var low = (least * least * (1 - Interval.Rounding)) - tiny;
        return new(Greater(low, default), (most * most) + (Interval.Rounding * (size * size)) + tiny);
    }

    /// <summary><paramref name="then"/> in the lanes of the mask.</summary>
    [MethodImpl(Inline)]
    public static IntervalLanes Select(Vector<long> mask, in IntervalLanes then, in IntervalLanes otherwise) =>
        new(StepMath.Select(mask, then.Low, otherwise.Low), StepMath.Select(mask, then.High, otherwise.High));

    /// <summary>The other lanes are not known: a double with all bits set is a NaN.</summary>
    [MethodImpl(Inline)]
    private static IntervalLanes OnlyWhere(Vector<long> mask, in IntervalLanes a) =>
        new(a.Low | Vector.AsVectorDouble(~mask), a.High | Vector.AsVectorDouble(~mask));

    [MethodImpl(Inline)]
    private static Vector<long> MissesZero(in IntervalLanes a) => Less(default, a.Low) | Less(a.High, default);

    [MethodImpl(Inline)]
    private static Vector<double> Size(in IntervalLanes a) => Vector.Abs(a.Low) + Vector.Abs(a.High);

    /// <summary>The ends of a product or a quotient, which change places in the lanes of the mask.</summary>
    [MethodImpl(Inline)]
    private static IntervalLanes Ordered(Vector<long> isReversed, Vector<double> first, Vector<double> second) =>
        OutwardOfProduct(StepMath.Select(isReversed, second, first), StepMath.Select(isReversed, first, second));

    [MethodImpl(Inline)]
    private static IntervalLanes Outward(Vector<double> low, Vector<double> high) =>
        new(low - (Interval.Rounding * Vector.Abs(low)), high + (Interval.Rounding * Vector.Abs(high)));

    [MethodImpl(Inline)]
    private static IntervalLanes OutwardOfProduct(Vector<double> low, Vector<double> high) => new(
        low - ((Interval.Rounding * Vector.Abs(low)) + new Vector<double>(Tiny)),
        high + ((Interval.Rounding * Vector.Abs(high)) + new Vector<double>(Tiny)));
}
