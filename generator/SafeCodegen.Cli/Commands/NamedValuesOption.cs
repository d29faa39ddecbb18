using System.CommandLine;
using System.Globalization;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Commands;

/// <summary>An option such as <c>--truth k=1,b=0.5</c>.</summary>
internal sealed class NamedValuesOption : Option<string>
{
    private readonly bool _areSizes;

    /// <param name="areSizes">Sizes are not negative, and one number alone stands for every name.</param>
    public NamedValuesOption(string name, string description, bool areSizes = false)
        : base(name) => (Description, HelpName, _areSizes) = (description, "VALUES", areSizes);

    /// <summary>The option as words of a command line that give exactly these values.</summary>
    public static string[] Write(string option, IEnumerable<string> names, IReadOnlyList<double>? values) =>
        values is { Count: > 0 }
            ? [option, string.Join(',', names.Zip(values, (name, value) => $"{name}={Figures.Exact(value)}"))]
            : [];

    /// <summary>
    /// One value for each name, with the default (or 0) where it is left out. Null where the option is not given.
    /// </summary>
    public double[]? Read(ParseResult call, IEnumerable<string> names, IEnumerable<double>? defaults = null)
    {
        if (call.GetValue(this) is not { } text) return null;
        string[] known = [.. names];
        if (_areSizes && !text.Contains('=', StringComparison.Ordinal))
            return [.. Enumerable.Repeat(Number(text), known.Length)];
        double[] values = defaults is null ? new double[known.Length] : [.. defaults];
        var given = new HashSet<int>();
        foreach (var pair in text.Split(','))
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var number])
                throw Refusal($"'{text}' is not a list such as a=1,b=0.5.");
            var index = Array.IndexOf(known, name);
            if (known.Length == 0) throw Refusal("the spec has nothing for it to set.");
            if (index < 0) throw Refusal($"'{name}' is not one of {string.Join(", ", known)}.");
            if (!given.Add(index)) throw Refusal($"'{name}' is given twice.");
            values[index] = Number(number);
        }

        return values;
    }

    private double Number(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || !double.IsFinite(value)) throw Refusal($"'{text}' is not a number such as 0.5.");
        if (_areSizes && value < 0) throw Refusal($"'{text}' is negative.");
        return value;
    }

    private ToolException Refusal(string reason) => ToolException.WrongCall($"{Name}: {reason}");
}
