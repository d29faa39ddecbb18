using System.Runtime.CompilerServices;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Arithmetic that errs on a chosen side. Results that are plainly exact are not moved, so 1 − 1² stays 0.</summary>
internal static class Rounding
{
    /// <summary>A little over one unit in the last place.</summary>
    private const double Ulp = 2.2204460492503136e-16;

    /// <summary>Covers underflow, and is far enough above the subnormal numbers not to slow the processor.</summary>
    public const double Tiny = 1e-300;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Up(double value) =>
        value < double.MinValue ? double.MinValue : value + ((Math.Abs(value) * Ulp) + Tiny);

    public static double Down(double value) => -Up(-value);

    /// <summary>For the platform's elementary functions, which are taken to be within 8 units in the last place.</summary>
    public static double WellUp(double value) =>
        value < double.MinValue ? double.MinValue : value + ((Math.Abs(value) * 16 * Ulp) + Tiny);

    public static double WellDown(double value) => -WellUp(-value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddUp(double a, double b)
    {
        // Knuth's two-sum gives the rounding error exactly.
        var sum = a + b;
        var share = sum - a;
        return a - (sum - share) + (b - share) <= 0 ? sum : Up(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MultiplyUp(double a, double b)
    {
        var product = a * b;
        if (Math.Abs(product) > Tiny) return IsExactProduct(a, b, product) ? product : Up(product);
        return a == 0 || b == 0 || (a < 0) != (b < 0) ? 0 : 2 * Tiny;
    }

    public static double MultiplyDown(double a, double b) => -MultiplyUp(-a, b);

    /// <summary>For a divisor that is not negative.</summary>
    public static double DivideUp(double a, double b)
    {
        if (a == 0) return 0;
        var quotient = a / b;
        if (IsExactProduct(quotient, b, a) && quotient * b == a) return quotient;
        return double.IsNaN(quotient) ? Math.Max(a, 0) : a < 0 ? Math.Min(0, Up(quotient)) : Up(quotient);
    }

    public static double SqrtUp(double value) => Math.Sqrt(value) is var root && IsExactRoot(root, value) ? root : Up(root);

    public static double SqrtDown(double value) => Math.Sqrt(value) is var root && IsExactRoot(root, value) ? root : Down(root);

    private static bool IsExactRoot(double root, double value) =>
        value == 0 || (IsExactProduct(root, root, value) && root * root == value);

    /// <summary>Two numbers of 26 bits multiply without rounding.</summary>
    private static bool IsExactProduct(double a, double b, double product) =>
        ((BitConverter.DoubleToInt64Bits(a) | BitConverter.DoubleToInt64Bits(b)) & ((1L << 27) - 1)) == 0
            && Math.Abs(product) is > Tiny and < double.MaxValue;
}
