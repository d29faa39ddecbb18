using System.Globalization;
using System.Text.Json.Nodes;

namespace SafeCodegen.Cli.Output;

/// <summary>Numbers for output, the same under every culture.</summary>
internal static class Figures
{
    /// <summary>Three digits, for people; whole numbers up to a million stay whole.</summary>
    public static string Short(double? value) => value switch
    {
        null => "-",
        double.NaN => "NaN",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        0 => "0",
        { } number => number.ToString(Math.Abs(number) switch { < 1e-4 or >= 1e6 => "0.##e0", < 100 => "G3", _ => "F0" }, CultureInfo.InvariantCulture),
    };

    /// <summary>Reads back as the same double.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Whole(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static JsonNode? Json(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;
}
