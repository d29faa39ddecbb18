using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// The elementary functions, rounded to the nearest double by integer arithmetic alone. The platform's differ in their
/// last digit between systems, and so would every emitted number that came from them. These take microseconds.
/// </summary>
internal static class PortableMath
{
    private const int ExponentBias = 1023, MantissaBits = 52;

    /// <summary>Past this, exp overflows or underflows.</summary>
    private const double LargestExponent = 800;

    public static double Exp(double value) => Apply(Function.Exp, value, 0);

    public static double Log(double value) => Apply(Function.Ln, value, 0);

    public static double Pow(double value, double exponent) => exponent switch
    {
        1 => value,
        2 => value * value,
        -1 => 1 / value,
        0.5 => Math.Sqrt(value),
        _ => Apply(Function.Power, value, exponent),
    };

    /// <summary>0 or infinite past the range of the normal numbers.</summary>
    public static double PowerOfTwo(int exponent) =>
        exponent <= -ExponentBias ? 0
        : exponent > ExponentBias ? double.PositiveInfinity
        : BitConverter.Int64BitsToDouble((long)(exponent + ExponentBias) << MantissaBits);

    /// <summary>As <see cref="Evaluation.Apply(Function, double, double, double)"/>.</summary>
    public static double Apply(Function function, double a, double b, double c = 0)
    {
        // Zeros, infinities and undefined values are the same on every platform.
        var platform = Evaluation.Apply(function, a, b, c);
        if (platform == 0 || !platform.IsFinite() || !a.IsFinite() || !b.IsFinite()) return platform;

        var numbers = new FixedPoint(extraBits: ExtraBits(a) + ExtraBits(b));
        var (x, y) = (numbers.From(a), numbers.From(b));
        return function switch
        {
            Function.Exp => numbers.Exp(x).ToDouble(),
            Function.Ln => Ratio(numbers.Ln(x), numbers.One),
            Function.Log10 => Ratio(numbers.Ln(x), numbers.Ln(numbers.From(10))),
            Function.Sin => Ratio(numbers.Sin(x), numbers.One),
            Function.Cos => Ratio(numbers.Cos(x), numbers.One),
            Function.Tan => Ratio(numbers.Sin(x), numbers.Cos(x)),
            Function.Asin => Ratio(numbers.Angle(x, numbers.OtherLeg(x)), numbers.One),
            Function.Acos => Ratio(numbers.Angle(numbers.OtherLeg(x), x), numbers.One),
            Function.Atan => Ratio(numbers.Angle(x, numbers.One), numbers.One),
            Function.Atan2 => Ratio(numbers.Angle(x, y), numbers.One),
            Function.Sinh => ((numbers.Exp(x) - numbers.Exp(-x)) / 2).ToDouble(),
            Function.Cosh => ((numbers.Exp(x) + numbers.Exp(-x)) / 2).ToDouble(),
            Function.Tanh => Math.Abs(a) > LargestExponent ? Math.Sign(a) : Tanh(numbers.Exp(2 * x)),
            Function.Power when a != 0 =>
                Math.Sign(platform) * numbers.Exp(numbers.Times(y, numbers.Ln(BigInteger.Abs(x)))).ToDouble(),
            _ => platform,
        };
    }

    /// <summary>⌊log₂|value|⌋, for a normal number.</summary>
    private static int BinaryExponent(double value) =>
        (int)((BitConverter.DoubleToInt64Bits(value) >> MantissaBits) & 0x7FF) - ExponentBias;

    /// <summary>A tiny argument needs bits to be held at all, and a huge one to be reduced.</summary>
    private static int ExtraBits(double value) => value == 0 ? 0 : Math.Abs(BinaryExponent(value));

    private static double Ratio(BigInteger numerator, BigInteger denominator) =>
        new Rational(numerator, denominator).ToDouble();

    private static double Tanh(Rational expOfDouble) => ((expOfDouble - 1) / (expOfDouble + 1)).ToDouble();
}
