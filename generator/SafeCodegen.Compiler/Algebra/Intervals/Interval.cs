using static SafeCodegen.Compiler.Algebra.Rounding;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Interval arithmetic with outward rounding. A result encloses every value that the operation takes where it is defined,
/// so √[−1, 4] is [0, 2] and 1/[0, 1] is [1, ∞].
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Width => High - Low;

    public double Middle => (Low / 2) + (High / 2);

    /// <summary>The largest absolute value.</summary>
    public double Magnitude => -Low > High ? -Low : High;

    public bool IsBounded => Low >= double.MinValue && High <= double.MaxValue;

    public static implicit operator Interval(double value) => new(value, value);

    public static Interval operator +(Interval a, Interval b) => new(-AddUp(-a.Low, -b.Low), AddUp(a.High, b.High));

    public static Interval operator -(Interval a) => new(-a.High, -a.Low);

    public static Interval operator -(Interval a, Interval b) => a + -b;

    public static Interval operator *(Interval a, Interval b)
    {
        if (a.Low >= 0)
            return new(MultiplyDown(b.Low >= 0 ? a.Low : a.High, b.Low), MultiplyUp(b.High >= 0 ? a.High : a.Low, b.High));
        if (a.High <= 0)
            return new(MultiplyDown(b.High >= 0 ? a.Low : a.High, b.High), MultiplyUp(b.Low >= 0 ? a.High : a.Low, b.Low));
        if (b.Low >= 0 || b.High <= 0) return b * a;
        return new(
            Math.Min(MultiplyDown(a.Low, b.High), MultiplyDown(a.High, b.Low)),
            Math.Max(MultiplyUp(a.Low, b.Low), MultiplyUp(a.High, b.High)));
    }

    public static Interval operator /(Interval a, Interval b)
    {
        if (b.Low < 0) return b.High <= 0 ? -a / -b : Entire;
        if (b.High == 0) return Entire;
        var least = Math.Abs(b.Low);
        return new(-DivideUp(-a.Low, a.Low >= 0 ? b.High : least), DivideUp(a.High, a.High >= 0 ? least : b.High));
    }

    public static Interval Hull(Interval a, Interval b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    public static Interval Sum(IEnumerable<Interval> terms) =>
        terms.Aggregate(default(Interval), (total, term) => total + term);

    public bool Contains(double value) => Low <= value && value <= High;

    public double Clamp(double value) => value < Low ? Low : value > High ? High : value;

    /// <summary>The point a given share of the way from the low end to the high one.</summary>
    public double At(double share) => Clamp((Low * (1 - share)) + (High * share));

    public Interval Abs() => Low >= 0 ? this : High <= 0 ? -this : new(0, Magnitude);

    public Interval Square()
    {
        var size = Abs();
        return new(MultiplyDown(size.Low, size.Low), MultiplyUp(size.High, size.High));
    }

    public Interval Sqrt() => High < 0 ? Entire : new(Low > 0 ? SqrtDown(Low) : 0, SqrtUp(High));

    public Interval Pow(int exponent)
    {
        if (exponent <= 1) return exponent == 1 ? this : exponent == 0 ? 1 : 1 / Pow(-exponent);
        if (exponent % 2 == 0) return Square().Pow(exponent / 2);
        return Low >= 0 || High <= 0
            ? this * Pow(exponent - 1)
            : Hull(new Interval(Low, 0).Pow(exponent), new Interval(0, High).Pow(exponent));
    }
}
