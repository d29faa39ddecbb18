using System.Numerics;

namespace SafeCodegen.Runtime;

// The functions that have no vector instruction run lane by lane, and so give the scalar results exactly.
public static partial class StepMath
{
    /// <inheritdoc cref="Exp(double)"/>
    public static Vector<double> Exp(Vector<double> value) => EachLane(value, value, Elementary.Exp);

    /// <inheritdoc cref="Log(double)"/>
    public static Vector<double> Log(Vector<double> value) => EachLane(value, value, Elementary.Log);

    /// <inheritdoc cref="Log10(double)"/>
    public static Vector<double> Log10(Vector<double> value) => EachLane(value, value, Elementary.Log10);

    /// <inheritdoc cref="Tan(double)"/>
    public static Vector<double> Tan(Vector<double> value) => EachLane(value, value, Elementary.Tan);

    /// <inheritdoc cref="Asin(double)"/>
    public static Vector<double> Asin(Vector<double> value) => EachLane(value, value, Elementary.Asin);

    /// <inheritdoc cref="Acos(double)"/>
    public static Vector<double> Acos(Vector<double> value) => EachLane(value, value, Elementary.Acos);

    /// <inheritdoc cref="Atan(double)"/>
    public static Vector<double> Atan(Vector<double> value) => EachLane(value, value, Elementary.Atan);

    /// <inheritdoc cref="Sinh(double)"/>
    public static Vector<double> Sinh(Vector<double> value) => EachLane(value, value, Elementary.Sinh);

    /// <inheritdoc cref="Cosh(double)"/>
    public static Vector<double> Cosh(Vector<double> value) => EachLane(value, value, Elementary.Cosh);

    /// <inheritdoc cref="Tanh(double)"/>
    public static Vector<double> Tanh(Vector<double> value) => EachLane(value, value, Elementary.Tanh);

    /// <inheritdoc cref="Pow(double, double)"/>
    public static Vector<double> Pow(Vector<double> a, Vector<double> b) => EachLane(a, b, Elementary.Pow);

    /// <inheritdoc cref="Atan2(double, double)"/>
    public static Vector<double> Atan2(Vector<double> a, Vector<double> b) => EachLane(a, b, Elementary.Atan2);

    // An enum in place of a delegate, whose first use would allocate inside a step.
    private static Vector<double> EachLane(Vector<double> a, Vector<double> b, Elementary function)
    {
        Span<double> results = stackalloc double[Vector<double>.Count];
        for (var lane = 0; lane < results.Length; lane++)
        {
            results[lane] = function switch
            {
                Elementary.Exp => Math.Exp(a[lane]),
                Elementary.Log => Math.Log(a[lane]),
                Elementary.Log10 => Math.Log10(a[lane]),
                Elementary.Sin => Math.Sin(a[lane]),
                Elementary.Cos => Math.Cos(a[lane]),
                Elementary.Tan => Math.Tan(a[lane]),
                Elementary.Asin => Math.Asin(a[lane]),
                Elementary.Acos => Math.Acos(a[lane]),
                Elementary.Atan => Math.Atan(a[lane]),
                Elementary.Sinh => Math.Sinh(a[lane]),
                Elementary.Cosh => Math.Cosh(a[lane]),
                Elementary.Tanh => Math.Tanh(a[lane]),
                Elementary.Pow => Math.Pow(a[lane], b[lane]),
                _ => Math.Atan2(a[lane], b[lane]),
            };
        }

        return new(results);
    }

    private enum Elementary
    {
        Exp,
        Log,
        Log10,
        Sin,
        Cos,
        Tan,
        Asin,
        Acos,
        Atan,
        Sinh,
        Cosh,
        Tanh,
        Pow,
        Atan2,
    }
}
