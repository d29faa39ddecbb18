using System.Runtime.CompilerServices;
#if NET8_0_OR_GREATER
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#endif

// The build runs this source too, so that it computes what a step does.
#if IN_COMPILER
namespace SafeCodegen.Compiler.RuntimeCopy;
#else
namespace SafeCodegen.Runtime;
#endif

/// <summary>
/// The arithmetic that generated code calls, under the same names for doubles and for vectors of them.
/// The functions of the spec's language pass a NaN on, so that the step sees it.
/// </summary>
public static partial class StepMath
{
    /// <summary>A step refuses values past this as it refuses infinite ones, so that no square of what it keeps can overflow.</summary>
    public const double Largest = 1e100;

    /// <summary>A softmin member that is this many 1/μ above the least cannot change a sum that holds a 1.</summary>
    public const double NegligibleExponent = 37;

    /// <summary>The gap between 1 and the next number.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>Covers what a product can lose to underflow. Its square is still a normal number, which is quick to compute with.</summary>
    public const double Tiny = 1e-150;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The smaller, without a branch. Unlike <see cref="Min(double, double)"/> it gives <paramref name="b"/> where either is NaN.</summary>
    [MethodImpl(Inline)]
    public static double Lesser(double a, double b)
    {
#if NET8_0_OR_GREATER
        if (Sse2.IsSupported) return Sse2.MinScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar();
#endif
        return a < b ? a : b;
    }

    /// <summary>The larger, without a branch. Unlike <see cref="Max(double, double)"/> it gives <paramref name="b"/> where either is NaN.</summary>
    [MethodImpl(Inline)]
    public static double Greater(double a, double b)
    {
#if NET8_0_OR_GREATER
        if (Sse2.IsSupported) return Sse2.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar();
#endif
        return a > b ? a : b;
    }

    /// <summary>The nearest value within the bounds. It may drop a NaN.</summary>
    [MethodImpl(Inline)]
    public static double Clamp(double value, double low, double high) => Lesser(Greater(value, low), high);

    /// <summary>0, or NaN where the value is not finite.</summary>
    [MethodImpl(Inline)]
    public static double ZeroIfFinite(double value) => value - value;

    /// <summary>A softmin weight, e^exponent, for an exponent from −<see cref="NegligibleExponent"/> to 0.</summary>
    [MethodImpl(Inline)]
    public static double Weight(double exponent) => exponent == 0 ? 1 : Math.Exp(exponent);

    /// <summary>The logarithm of a sum of softmin weights.</summary>
    public static double LogOfSum(double sum) => Math.Log(sum);

    /// <summary><paramref name="then"/> where the test is above 0.</summary>
    [MethodImpl(Inline)]
    public static double IfPositive(double test, double then, double otherwise) => test > 0 ? then : test <= 0 ? otherwise : test;

    /// <summary><paramref name="then"/> where the test is 0.</summary>
    [MethodImpl(Inline)]
    public static double IfZero(double test, double then, double otherwise) => test == 0 ? then : double.IsNaN(test) ? test : otherwise;

    /// <summary>−1, 0 or 1.</summary>
    [MethodImpl(Inline)]
    public static double Sign(double value) => value > 0 ? 1 : value < 0 ? -1 : value;

    /// <inheritdoc cref="Math.Abs(double)"/>
    public static double Abs(double value) => Math.Abs(value);

    /// <inheritdoc cref="Math.Sqrt(double)"/>
    public static double Sqrt(double value) => Math.Sqrt(value);

    /// <inheritdoc cref="Math.Exp(double)"/>
    public static double Exp(double value) => Math.Exp(value);

    /// <inheritdoc cref="Math.Log(double)"/>
    public static double Log(double value) => Math.Log(value);

    /// <inheritdoc cref="Math.Log10(double)"/>
    public static double Log10(double value) => Math.Log10(value);

    /// <inheritdoc cref="Math.Sin(double)"/>
    public static double Sin(double value) => Math.Sin(value);

    /// <inheritdoc cref="Math.Cos(double)"/>
    public static double Cos(double value) => Math.Cos(value);

    /// <inheritdoc cref="Math.Tan(double)"/>
    public static double Tan(double value) => Math.Tan(value);

    /// <inheritdoc cref="Math.Asin(double)"/>
    public static double Asin(double value) => Math.Asin(value);

    /// <inheritdoc cref="Math.Acos(double)"/>
    public static double Acos(double value) => Math.Acos(value);

    /// <inheritdoc cref="Math.Atan(double)"/>
    public static double Atan(double value) => Math.Atan(value);

    /// <inheritdoc cref="Math.Sinh(double)"/>
    public static double Sinh(double value) => Math.Sinh(value);

    /// <inheritdoc cref="Math.Cosh(double)"/>
    public static double Cosh(double value) => Math.Cosh(value);

    /// <inheritdoc cref="Math.Tanh(double)"/>
    public static double Tanh(double value) => Math.Tanh(value);

    /// <inheritdoc cref="Math.Min(double, double)"/>
    public static double Min(double a, double b) => Math.Min(a, b);

    /// <inheritdoc cref="Math.Max(double, double)"/>
    public static double Max(double a, double b) => Math.Max(a, b);

    /// <inheritdoc cref="Math.Pow(double, double)"/>
    public static double Pow(double a, double b) => Math.Pow(a, b);

    /// <inheritdoc cref="Math.Atan2(double, double)"/>
    public static double Atan2(double a, double b) => Math.Atan2(a, b);
}
