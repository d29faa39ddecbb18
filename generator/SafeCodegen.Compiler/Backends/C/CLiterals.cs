using System.Globalization;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Numbers as C literals, less a float's suffix. It remembers those that the type cannot hold.</summary>
internal sealed class CLiterals(Precision precision)
{
    /// <summary>The least positive float that has all its digits.</summary>
    public const double SmallestFloat = 1.1754943508222875e-38;

    private const int MostFloatDigits = 9;

    private readonly List<double> _unfit = [];
    private readonly List<double> _flushed = [];

    /// <summary>Those that are too large, and those that are too small where a proof needs them.</summary>
    public IReadOnlyList<double> Unfit => _unfit;

    /// <summary>Those that are too small, and were written as 0.</summary>
    public IReadOnlyList<double> Flushed => _flushed;

    public string Of(double value)
    {
        if (precision == Precision.Double || double.IsNaN(value) || double.IsInfinity(value))
            return CSharpText.Literal(value);
        if (!Overflows(value) && !Underflows(value)) return Shortest((float)value);
        (Overflows(value) ? _unfit : _flushed).Add(value);
        return "0.0";
    }

    /// <summary>The end of a range, which is as good as infinite where it is too large.</summary>
    public string OfBound(double value) =>
        double.IsInfinity(value) || Overflows(value) ? (value < 0 ? "-HUGE_VAL" : "HUGE_VAL") : Of(value);

    /// <summary>An end of an interval, rounded away from its inside.</summary>
    /// <param name="side">−1 for the lower end, and 1 for the upper.</param>
    public string OfEnd(double value, int side)
    {
        if (precision == Precision.Double || Overflows(value)) return Of(value);
        if (Underflows(value)) return Of(side * value > 0 ? side * SmallestFloat : 0);
        var nearest = (float)value;
        if (side * nearest >= side * value) return Shortest(nearest);
        var bits = BitConverter.ToInt32(BitConverter.GetBytes(nearest), 0) + (side * Math.Sign(value));
        return Shortest(BitConverter.ToSingle(BitConverter.GetBytes(bits), 0));
    }

    /// <summary>Interval arithmetic allows for a literal's rounding, but not for its loss.</summary>
    public void RequireAllDigits(double value)
    {
        if (Underflows(value)) _unfit.Add(value);
    }

    private static string Shortest(float value) => CSharpText.Literal(Enumerable.Range(1, MostFloatDigits)
        .Select(digits => ((double)value).ToString("G" + NumberText.Of(digits), CultureInfo.InvariantCulture))
        .Select(text => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture))
        .First(rounded => (float)rounded == value));

    private bool Overflows(double value) => precision == Precision.Single && Math.Abs(value) > float.MaxValue;

    private bool Underflows(double value) =>
        precision == Precision.Single && Math.Abs(value) is > 0 and < SmallestFloat;
}
