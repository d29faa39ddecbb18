using System.Numerics;
using System.Runtime.CompilerServices;

namespace SafeCodegen.Runtime;

// Vector.Sin and Vector.Cos need .NET 9, and state no bound on their error, which the guard relies on.
public static partial class StepMath
{
    /// <summary>Below this, an angle's count of quarter turns has 20 bits at most.</summary>
    private const double LargestReducedAngle = 1e6;

    // π/2 in parts. The first three have 33 bits, so that their products with such a count are exact.
    private const double QuarterTurn1 = 1.5707963267341256, QuarterTurn2 = 6.077100506303966e-11;
    private const double QuarterTurn3 = 2.0222662487111665e-21, QuarterTurn4 = 8.4784276603689e-32;

    /// <summary>1.5·2⁵². Adding it rounds to a whole number, and leaves that in the last bits.</summary>
    private const double WholeNumberShift = 6755399441055744;

    /// <summary>The sines, to within 4 units in the last place.</summary>
    public static Vector<double> Sin(Vector<double> value) => Wave(value, Elementary.Sin);

    /// <summary>The cosines, to within 4 units in the last place.</summary>
    public static Vector<double> Cos(Vector<double> value) => Wave(value, Elementary.Cos);

    [MethodImpl(Inline)]
    private static Vector<double> Wave(Vector<double> angle, Elementary function)
    {
        var shifted = (angle * (2 / Math.PI)) + new Vector<double>(WholeNumberShift);
        var turns = shifted - new Vector<double>(WholeNumberShift);
        var x = angle - (turns * QuarterTurn1) - (turns * QuarterTurn2) - (turns * QuarterTurn3) - (turns * QuarterTurn4);

        // Taylor series, for |x| ≤ π/4.
        var square = x * x;
        var fourth = square * square;
        var eighth = fourth * fourth;
        var odd = Line(-1.0 / 6, 1.0 / 120, square) + (fourth * Line(-1.0 / 5040, 1.0 / 362880, square))
            + (eighth * (Line(-1.0 / 39916800, 1.0 / 6227020800, square)
                + (fourth * Line(-1.0 / 1307674368000, 1.0 / 355687428096000, square))));
        var even = Line(-1.0 / 2, 1.0 / 24, square) + (fourth * Line(-1.0 / 720, 1.0 / 40320, square))
            + (eighth * (Line(-1.0 / 3628800, 1.0 / 479001600, square)
                + (fourth * Line(-1.0 / 87178291200, 1.0 / 20922789888000, square))));

        // A cosine is the sine of one quarter turn more.
        var quadrant = Vector.AsVectorInt64(shifted) + new Vector<long>(function == Elementary.Cos ? 1 : 0);
        var size = Select(HasBit(quadrant, 1), Vector<double>.One + (square * even), x + (x * square * odd));
        var wave = Select(HasBit(quadrant, 2), -size, size);
        var isHuge = LessOrEqual(new(LargestReducedAngle), Vector.Abs(angle));
        return Any(isHuge) ? Select(isHuge, EachLane(angle, angle, function), wave) : wave;
    }

    [MethodImpl(Inline)]
    private static Vector<long> HasBit(Vector<long> value, long bit) => Vector.Equals(value & new Vector<long>(bit), new Vector<long>(bit));
}
