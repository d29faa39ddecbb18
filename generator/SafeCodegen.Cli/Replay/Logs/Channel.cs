using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Replay.Logs;

/// <summary>Something that is read from a column of a log.</summary>
/// <param name="Headings">What its column may be called, the likeliest first.</param>
internal sealed partial record Channel(string Name, IReadOnlyList<string> Headings, bool IsRequired)
{
    /// <summary>Turns the log's unit into the spec's.</summary>
    public double Factor { get; private init; } = 1;

    /// <summary>From <c>heading</c> or <c>heading*factor</c>. With no heading at all it is not read.</summary>
    public Channel From(string column)
    {
        var star = column.LastIndexOf('*');
        var factor = 1.0;
        var isScaled = star > 0 && double.TryParse(column.AsSpan(star + 1), CultureInfo.InvariantCulture, out factor);
        if (isScaled && (factor == 0 || !double.IsFinite(factor)))
            throw ToolException.WrongCall($"--column: the factor in {Wording.Quote(column)} is 0 or not finite.");
        var heading = (isScaled ? column[..star] : column).Trim();
        return heading.Length == 0
            ? this with { Headings = [] }
            : this with { Headings = [heading], IsRequired = true, Factor = isScaled ? factor : 1 };
    }

    /// <summary>The columns that fit best: more than one is ambiguous.</summary>
    /// <param name="claimed">Headings that are exactly another channel's.</param>
    public List<int> FindIn(IReadOnlyList<string> header, ISet<string> claimed)
    {
        Func<string, string, bool>[] tests =
        [
            (wanted, heading) => wanted == heading,
            (wanted, heading) => !claimed.Contains(heading) && wanted == WithoutUnit(heading),
            (wanted, heading) => !claimed.Contains(heading) && Letters(wanted) == Letters(heading),
            (wanted, heading) => !claimed.Contains(heading) && Letters(wanted) == Letters(WithoutUnit(heading)),
        ];
        return Headings
            .SelectMany(wanted => tests.Select(fits =>
                Enumerable.Range(0, header.Count).Where(column => fits(wanted, header[column])).ToList()))
            .FirstOrDefault(columns => columns.Count > 0) ?? [];
    }

    private static string WithoutUnit(string heading) => TrailingUnit().Replace(heading, "");

    private static string Letters(string heading) =>
        string.Concat(heading.ToUpperInvariant().Where(letter => letter is not ('_' or '-' or ' ')));

    [GeneratedRegex(@"\s*(\([^()]*\)|\[[^\[\]]*\])$")]
    private static partial Regex TrailingUnit();
}
