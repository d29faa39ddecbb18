using System.Globalization;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Derived settings are short decimals: they read well, and the last digits of a search, which may differ between hosts, stay out of the code.</summary>
internal static class Digits
{
    public static double Nearest(double value, int digits) =>
        Math.Abs(value) < 1e300 ? double.Parse(value.ToString("E" + NumberText.Of(digits - 1), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : value;

    /// <summary>For a value that is not negative.</summary>
    public static double Up(double value, int digits)
    {
        var rounded = Nearest(value, digits);
        return rounded >= value ? rounded : Nearest(rounded + Math.Pow(10, Math.Floor(Math.Log10(value)) - digits + 1), digits);
    }
}
