using System.Globalization;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Numbers as text, the same under every culture and on every host of the compiler.</summary>
public static class NumberText
{
    /// <summary>Six digits, for people.</summary>
    public static string Rounded(double value) => Format(value, "G6");

    /// <summary>Reads back as the same double. "R" is not used, because .NET Framework and .NET disagree on it.</summary>
    public static string Exact(double value) =>
        new[] { Format(value, "G15"), Format(value, "G16") }
            .FirstOrDefault(text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var read) && read == value)
        ?? Format(value, "G17");

    public static string Of(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Format(double value, string format) =>
        value == 0 ? "0" : value.ToString(format, CultureInfo.InvariantCulture)
            .Replace("E+0", "e")
            .Replace("E+", "e")
            .Replace("E-0", "e-")
            .Replace("E-", "e-");
}
