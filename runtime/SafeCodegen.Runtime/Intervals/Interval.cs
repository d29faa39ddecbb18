using System.Runtime.CompilerServices;

// The build runs this source too, so that it computes what a step does.
#if IN_COMPILER
namespace SafeCodegen.Compiler.RuntimeCopy;
#else
namespace SafeCodegen.Runtime;
#endif

using static StepMath;

/// <summary>
/// For generated code: interval arithmetic that rounds outwards.
/// An end that is NaN is not known, and every comparison that relies on it fails.
/// A plain number in an operation stands for every real number that rounds to it, so a literal such as 0.1 is safe.
/// </summary>
public readonly partial struct Interval
{
    /// <summary>The lower end.</summary>
    public double Low { get; }

    /// <summary>The upper end.</summary>
    public double High { get; }

    // Four half units in the last place: for a literal, for the operation, and for the widening itself.
    internal const double Rounding = 2 * Epsilon;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Exactly these ends.</summary>
    [MethodImpl(Inline)]
    public Interval(double low, double high) => (Low, High) = (low, high);

    private static Interval Unknown => new(double.NaN, double.NaN);

    /// <summary>The sum.</summary>
    [MethodImpl(Inline)]
    public static Interval operator +(Interval a, Interval b) => Outward(a.Low + b.Low, a.High + b.High);

    /// <summary>The sum.</summary>
    [MethodImpl(Inline)]
    public static Interval operator +(Interval a, double b) => a + Near(b);

    /// <summary>The sum.</summary>
    [MethodImpl(Inline)]
    public static Interval operator +(double a, Interval b) => Near(a) + b;

    /// <summary>The opposite, which is exact.</summary>
    [MethodImpl(Inline)]
    public static Interval operator -(Interval a) => new(-a.High, -a.Low);

    /// <summary>The difference.</summary>
    [MethodImpl(Inline)]
    public static Interval operator -(Interval a, Interval b) => Outward(a.Low - b.High, a.High - b.Low);

    /// <summary>The difference.</summary>
    [MethodImpl(Inline)]
    public static Interval operator -(Interval a, double b) => a - Near(b);

    /// <summary>The difference.</summary>
    [MethodImpl(Inline)]
    public static Interval operator -(double a, Interval b) => Near(a) - b;

    /// <summary>The product.</summary>
    [MethodImpl(Inline)]
    public static Interval operator *(Interval a, Interval b)
    {
        double lowLow = a.Low * b.Low, lowHigh = a.Low * b.High, highLow = a.High * b.Low, highHigh = a.High * b.High;

        // Taken from all four ends, so that it brings back a NaN that the quick minimum drops.
        var slack = (Rounding * (Size(a) * Size(b))) + Tiny;
        return new(
            Lesser(Lesser(lowLow, lowHigh), Lesser(highLow, highHigh)) - slack,
            Greater(Greater(lowLow, lowHigh), Greater(highLow, highHigh)) + slack);
    }

    /// <summary>The product.</summary>
    [MethodImpl(Inline)]
    public static Interval operator *(double a, Interval b) =>
        a < 0 ? OutwardOfProduct(a * b.High, a * b.Low) : OutwardOfProduct(a * b.Low, a * b.High);

    /// <summary>The product.</summary>
    [MethodImpl(Inline)]
    public static Interval operator *(Interval a, double b) => b * a;

    /// <summary>The quotient. It is not known where the divisor may be 0.</summary>
    [MethodImpl(Inline)]
    public static Interval operator /(Interval a, Interval b) => a * Reciprocal(b);

    /// <summary>The quotient.</summary>
    [MethodImpl(Inline)]
    public static Interval operator /(Interval a, double b) =>
        b > 0 ? OutwardOfProduct(a.Low / b, a.High / b) : b < 0 ? OutwardOfProduct(a.High / b, a.Low / b) : Unknown;

    /// <summary>The quotient. It is not known where the divisor may be 0.</summary>
    [MethodImpl(Inline)]
    public static Interval operator /(double a, Interval b) => a * Reciprocal(b);

    /// <summary>Just this number.</summary>
    [MethodImpl(Inline)]
    public static Interval Exactly(double value) => new(value, value);

    /// <summary>Every real number that rounds to this one.</summary>
    [MethodImpl(Inline)]
    public static Interval Near(double value) => Outward(value, value);

    /// <summary>From one number to another, each of which may have been rounded.</summary>
    [MethodImpl(Inline)]
    public static Interval Between(double low, double high) => Outward(low, high);

    /// <summary>The least interval that holds both.</summary>
    [MethodImpl(Inline)]
    public static Interval Hull(Interval a, Interval b) => new(Least(a.Low, b.Low), Greatest(a.High, b.High));

    /// <summary>
    /// What both hold, where an end that is not known gives way to the other's. Low is above High if that is nothing.
    /// </summary>
    [MethodImpl(Inline)]
    public static Interval Intersect(Interval a, Interval b) => new(
        b.Low > a.Low || double.IsNaN(a.Low) ? b.Low : a.Low,
        b.High < a.High || double.IsNaN(a.High) ? b.High : a.High);

    /// <summary>start + [0, time]·rate: every value on the way from the start.</summary>
    [MethodImpl(Inline)]
    public static Interval Sweep(Interval start, double time, Interval rate) =>
        start + OutwardOfProduct(time * Lesser(0, rate.Low), time * Greater(0, rate.High));

    /// <summary>1/a. It is not known where a may be 0.</summary>
    [MethodImpl(Inline)]
    public static Interval Reciprocal(Interval a) =>
        a.Low > 0 || a.High < 0 ? OutwardOfProduct(1 / a.High, 1 / a.Low) : Unknown;

    /// <summary>a², which unlike a·a is never negative.</summary>
    [MethodImpl(Inline)]
    public static Interval Square(Interval a)
    {
        var (least, most) = (Greater(Greater(a.Low, -a.High), 0), Greater(-a.Low, a.High));
        var size = Size(a);
        var low = (least * least * (1 - Rounding)) - Tiny;
        return new(Greater(low, 0), (most * most) + (Rounding * (size * size)) + Tiny);
    }

    /// <summary>The ends, for people.</summary>
    public override string ToString() => FormattableString.Invariant($"[{Low}, {High}]");

    [MethodImpl(Inline)]
    private static double Size(Interval a) => Math.Abs(a.Low) + Math.Abs(a.High);

    // A sum cannot underflow, so 0 stays 0.
    [MethodImpl(Inline)]
    private static Interval Outward(double low, double high) =>
        new(low - (Rounding * Math.Abs(low)), high + (Rounding * Math.Abs(high)));

    [MethodImpl(Inline)]
    private static Interval OutwardOfProduct(double low, double high) =>
        new(low - ((Rounding * Math.Abs(low)) + Tiny), high + ((Rounding * Math.Abs(high)) + Tiny));

    /// <summary>The smaller, or NaN if either is.</summary>
    [MethodImpl(Inline)]
    private static double Least(double a, double b) => double.IsNaN(a) ? a : Lesser(a, b);

    /// <summary>The larger, or NaN if either is.</summary>
    [MethodImpl(Inline)]
    private static double Greatest(double a, double b) => double.IsNaN(a) ? a : Greater(a, b);
}
