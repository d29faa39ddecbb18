using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Cli.Output;

/// <summary>Numbers and formulas for output, the same under every culture.</summary>
internal static class Figures
{
    private const int LongestFormula = 200;

    /// <summary>Three digits, for people; whole numbers up to a million stay whole.</summary>
    public static string Short(double? value) => value switch
    {
        null => "-",
        double.NaN => "NaN",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        0 => "0",
        { } number => number.ToString(
            Math.Abs(number) switch { < 1e-4 or >= 1e6 => "0.##e0", < 100 => "G3", _ => "F0" },
            CultureInfo.InvariantCulture),
    };

    /// <summary>For people, so a long one is cut short.</summary>
    public static string Short(Expr formula) => Formula.Of(formula, LongestFormula);

    /// <summary>Six digits, so that a number from a spec reads as it was written.</summary>
    public static string Given(double value) =>
        double.IsFinite(value) ? value.ToString("G6", CultureInfo.InvariantCulture).Replace('E', 'e') : Short(value);

    /// <summary>Reads back as the same double.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>As a spec and the JSON write it.</summary>
    public static string Word(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string Count(long count, string noun) => $"{Whole(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Such as <c>x=1, v=0.5</c>.</summary>
    public static string Named(IEnumerable<string> names, IEnumerable<double> values) =>
        string.Join(", ", names.Zip(values, (name, value) => $"{name}={Short(value)}"));

    public static JsonObject? Json(IEnumerable<string> names, IEnumerable<double>? values) =>
        values is null ? null : new(names.Zip(values, (name, value) => KeyValuePair.Create(name, Json(value))));

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static JsonNode? Json(double? value) =>
        value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;
}
