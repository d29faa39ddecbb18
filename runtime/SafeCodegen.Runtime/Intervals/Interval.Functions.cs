using System.Runtime.CompilerServices;

// The build runs this source too, so that it computes what a step does.
#if IN_COMPILER
namespace SafeCodegen.Compiler.RuntimeCopy;
#else
namespace SafeCodegen.Runtime;
#endif

using static StepMath;

// Each encloses the values that its function takes where that is defined, and is not known if that is nowhere.
public readonly partial struct Interval
{
    // The platform's elementary functions are taken to be within 8 units in the last place.
    internal const double LibraryRounding = 16 * Epsilon;

    /// <summary>|a|.</summary>
    [MethodImpl(Inline)]
    public static Interval Abs(Interval a) => a.Low >= 0 ? a : a.High <= 0 ? -a : new(0, Greatest(-a.Low, a.High));

    /// <summary>−1, 0 or 1.</summary>
    [MethodImpl(Inline)]
    public static Interval Sign(Interval a) =>
        new(a.Low > 0 ? 1 : a.Low == 0 ? 0 : -1, a.High < 0 ? -1 : a.High == 0 ? 0 : 1);

    /// <summary>The smaller.</summary>
    [MethodImpl(Inline)]
    public static Interval Min(Interval a, Interval b) => new(Least(a.Low, b.Low), Least(a.High, b.High));

    /// <summary>The larger.</summary>
    [MethodImpl(Inline)]
    public static Interval Max(Interval a, Interval b) => new(Greatest(a.Low, b.Low), Greatest(a.High, b.High));

    /// <summary><paramref name="then"/> where the test is above 0.</summary>
    [MethodImpl(Inline)]
    public static Interval IfPositive(Interval test, Interval then, Interval otherwise) =>
        test.Low > 0 ? then : test.High <= 0 ? otherwise : Hull(then, otherwise);

    /// <summary><paramref name="then"/> where the test is 0.</summary>
    [MethodImpl(Inline)]
    public static Interval IfZero(Interval test, Interval then, Interval otherwise) =>
        test.Low > 0 || test.High < 0 ? otherwise : test.Low == 0 && test.High == 0 ? then : Hull(then, otherwise);

    /// <summary>The square root.</summary>
    [MethodImpl(Inline)]
    public static Interval Sqrt(Interval a) =>
        a.High < 0 ? Unknown : Outward(Math.Sqrt(Greater(a.Low, 0)), Math.Sqrt(a.High));

    /// <summary>The exponential.</summary>
    public static Interval Exp(Interval a) => NotNegative(OfLibrary(Math.Exp(a.Low), Math.Exp(a.High)));

    /// <summary>The natural logarithm.</summary>
    public static Interval Log(Interval a) => OfLibrary(Math.Log(a.Low), Math.Log(a.High));

    /// <summary>The logarithm to the base 10.</summary>
    public static Interval Log10(Interval a) => OfLibrary(Math.Log10(a.Low), Math.Log10(a.High));

    /// <summary>The sine.</summary>
    public static Interval Sin(Interval a) => Wave(a, Math.Sin(Middle(a)), Math.Cos(Middle(a)));

    /// <summary>The cosine.</summary>
    public static Interval Cos(Interval a) => Wave(a, Math.Cos(Middle(a)), Math.Sin(Middle(a)));

    /// <summary>The number at which <see cref="Wave"/> takes its sine and cosine.</summary>
    [MethodImpl(Inline)]
    public static double Middle(Interval a) => 0.5 * (a.Low + a.High);

    /// <summary>
    /// A sine or a cosine, from its value and the other one's at the angle's <see cref="Middle"/>, which the two can
    /// share.
    /// </summary>
    [MethodImpl(Inline)]
    public static Interval Wave(Interval angle, double value, double other)
    {
        // sin(m + d) = sin m·cos d + cos m·sin d, with |sin d| ≤ radius and 1 − cos d ≤ radius²/2.
        var middle = Middle(angle);
        var radius = Greater(angle.High - middle, middle - angle.Low);
        var (swing, sag) = (Math.Abs(other) * radius, 0.5 * radius * radius * value);
        var slack = swing + (LibraryRounding * (Math.Abs(value) + swing + Math.Abs(sag))) + Tiny;
        return new(Greater(value - Greater(0, sag) - slack, -1), Lesser(value - Lesser(0, sag) + slack, 1));
    }

    /// <summary>The tangent. It is not known across a pole.</summary>
    public static Interval Tan(Interval a)
    {
        // Within less than half a turn, the cosine changes its sign if and only if it passes a pole.
        var hasNoPole = a.High - a.Low < 3 && Math.Cos(a.Low) * Math.Cos(a.High) > 0;
        return hasNoPole ? OfLibrary(Math.Tan(a.Low), Math.Tan(a.High)) : Unknown;
    }

    /// <summary>The inverse sine.</summary>
    public static Interval Asin(Interval a) => OfLibrary(Math.Asin(Greater(a.Low, -1)), Math.Asin(Lesser(a.High, 1)));

    /// <summary>The inverse cosine.</summary>
    public static Interval Acos(Interval a) =>
        NotNegative(OfLibrary(Math.Acos(Lesser(a.High, 1)), Math.Acos(Greater(a.Low, -1))));

    /// <summary>The inverse tangent.</summary>
    public static Interval Atan(Interval a) => OfLibrary(Math.Atan(a.Low), Math.Atan(a.High));

    /// <summary>The angle of the point (x, y).</summary>
    public static Interval Atan2(Interval y, Interval x)
    {
        var missesCut = y.Low > 0 || y.High < 0 || x.Low > 0;
        if (!missesCut) return OfLibrary(-Math.PI, Math.PI);
        return OfCorners(
            Math.Atan2(y.Low, x.Low), Math.Atan2(y.Low, x.High), Math.Atan2(y.High, x.Low), Math.Atan2(y.High, x.High));
    }

    /// <summary>The hyperbolic sine.</summary>
    public static Interval Sinh(Interval a) => OfLibrary(Math.Sinh(a.Low), Math.Sinh(a.High));

    /// <summary>The hyperbolic cosine.</summary>
    public static Interval Cosh(Interval a) => OfLibrary(Math.Cosh(Abs(a).Low), Math.Cosh(Abs(a).High));

    /// <summary>The hyperbolic tangent.</summary>
    public static Interval Tanh(Interval a) => OfLibrary(Math.Tanh(a.Low), Math.Tanh(a.High));

    /// <summary>A real power. It is not known where a negative base may meet a whole exponent.</summary>
    public static Interval Pow(Interval a, Interval b)
    {
        var isNeverWhole = Math.Floor(b.High) < b.Low;
        if (!(a.Low >= 0 || isNeverWhole) || !(a.High >= 0) || !(b.Low <= b.High)) return Unknown;

        // The sign of a zero must not reach a negative whole power.
        var (low, high) = (Greater(a.Low, 0), Math.Abs(a.High));
        return NotNegative(
            OfCorners(Math.Pow(low, b.Low), Math.Pow(low, b.High), Math.Pow(high, b.Low), Math.Pow(high, b.High)));
    }

    private static Interval NotNegative(Interval a) => new(Greater(a.Low, 0), a.High);

    /// <summary>For a function that is monotonic in each of two arguments.</summary>
    private static Interval OfCorners(double a, double b, double c, double d) =>
        OfLibrary(Least(Least(a, b), Least(c, d)), Greatest(Greatest(a, b), Greatest(c, d)));

    private static Interval OfLibrary(double low, double high) =>
        new(low - ((LibraryRounding * Math.Abs(low)) + Tiny), high + ((LibraryRounding * Math.Abs(high)) + Tiny));
}
