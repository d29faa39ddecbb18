using System.Numerics;
using System.Runtime.CompilerServices;

namespace SafeCodegen.Runtime;

// Vector.Exp and Vector.Log need .NET 9, and handle cases that a softmin never meets.
public static partial class StepMath
{
    /// <summary>Softmin weights, to a relative 1e-13. Lanes whose exponent is outside the range of <see cref="Weight(double)"/> hold no meaning.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Weight(Vector<double> exponent)
    {
        // Lanes that are masked out must not produce denormals, which are slow.
        var counting = Less(new(-NegligibleExponent - 1), exponent) & Less(exponent, default);
        return Any(counting) ? ExpOfNegative(Select(counting, exponent, default)) : Vector<double>.One;
    }

    /// <summary>The logarithms of sums of softmin weights, each from 1 to 1e11, to within 1e-13.</summary>
    public static Vector<double> LogOfSum(Vector<double> sum)
    {
        // Square roots bring the sum under 1.5, where ln s = 2 atanh((s − 1)/(s + 1)) converges quickly.
        var scale = 2.0;
        for (; scale < 128 && Any(Less(new(1.5), sum)); scale *= 2) sum = Sqrt(sum);
        var ratio = (sum - Vector<double>.One) / (sum + Vector<double>.One);
        var square = ratio * ratio;
        var fourth = square * square;
        var series = Line(1, 1.0 / 3, square) + (fourth * (Line(1.0 / 5, 1.0 / 7, square) + (fourth * (Line(1.0 / 9, 1.0 / 11, square)
            + (fourth * (Line(1.0 / 13, 1.0 / 15, square) + (fourth * Line(1.0 / 17, 1.0 / 19, square))))))));
        return scale * ratio * series;
    }

    // e^x = (e^(x/128))^128, with the small exponential from its Taylor series.
    private static Vector<double> ExpOfNegative(Vector<double> exponent)
    {
        var x = exponent * (1.0 / 128);
        var square = x * x;
        var fourth = square * square;
        var low = Line(1, 1, x) + (square * Line(1.0 / 2, 1.0 / 6, x));
        var middle = Line(1.0 / 24, 1.0 / 120, x) + (square * Line(1.0 / 720, 1.0 / 5040, x));
        var high = Line(1.0 / 40320, 1.0 / 362880, x) + (square * Line(1.0 / 3628800, 1.0 / 39916800, x)) + (fourth * (1.0 / 479001600));
        var power = low + (fourth * (middle + (fourth * high)));
        for (var squaring = 0; squaring < 7; squaring++) power *= power;
        return power;
    }

    [MethodImpl(Inline)]
    private static Vector<double> Line(double constant, double slope, Vector<double> x) => new Vector<double>(constant) + (slope * x);
}
