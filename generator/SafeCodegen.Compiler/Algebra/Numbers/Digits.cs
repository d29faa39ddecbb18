using System.Globalization;
using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Derived settings are short decimals. They read well, and the last digits of a search, which may differ between
/// hosts, stay out of the code.
/// </summary>
public static class Digits
{
    /// <summary>Above this, rounding could overflow.</summary>
    private const double Largest = 1e300;

    public static double Nearest(double value, int digits) =>
        Math.Abs(value) < Largest ? Parse(Scientific(value, digits)) : value;

    /// <summary>For a value that is not negative.</summary>
    public static double Up(double value, int digits)
    {
        var rounded = Nearest(value, digits);
        return rounded < value ? Nearest(rounded + LastPlace(value, digits), digits) : rounded;
    }

    /// <summary>For a value that is not negative.</summary>
    public static double Down(double value, int digits)
    {
        var rounded = Nearest(value, digits);
        return rounded > value ? Nearest(rounded - LastPlace(value, digits), digits) : rounded;
    }

    /// <summary>Towards +∞, for a value of either sign.</summary>
    public static double Ceiling(double value, int digits) => value >= 0 ? Up(value, digits) : -Down(-value, digits);

    /// <summary>The fraction that a short decimal stands for: 0.1 is a tenth, which no double is.</summary>
    public static Rational Exact(double value)
    {
        const int Places = 14;
        var parts = Scientific(value, Places + 1).Split('E');
        var digits = BigInteger.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture);
        return new Rational(digits, 1) * new Rational(10, 1).Pow(int.Parse(parts[1], CultureInfo.InvariantCulture) - Places);
    }

    private static double LastPlace(double value, int digits)
    {
        var exponent = int.Parse(Scientific(value, 17).Split('E')[1], CultureInfo.InvariantCulture);
        return Parse("1E" + NumberText.Of(exponent - digits + 1));
    }

    private static string Scientific(double value, int digits) =>
        value.ToString("E" + NumberText.Of(digits - 1), CultureInfo.InvariantCulture);

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
