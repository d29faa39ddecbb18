using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Puts the YAML parser's complaints in terms of what the user probably did.</summary>
internal static class YamlMistakes
{
    public const string DecimalComma = "This looks like a decimal comma. Write a point, as in 0.5; "
        + "if two values are meant, put a space after the comma.";

    public const string NoSpaceAfterColon = "Put a space after the colon.";

    private const int LongestLineSearched = 1000;

    private static readonly (string Pattern, string Advice)[] Habits =
    [
        ("^```", "Remove the Markdown fence around the spec."),
        (@"^\s*[\w-]+\s*=", "Write 'key: value', not 'key = value'."),
        (@"^\s*(- )?\w+:[^\s]", NoSpaceAfterColon),
        (@"(?<=:\s+)\|[^|]+\|", "YAML reads a leading | as the start of a block of text. Write abs(x) for |x|."),
        (@"(?<=:\s+)- ", "YAML reads '- ' as the start of a list. Leave out the space after the minus sign."),
        (@"(?<=\])'", "A matrix cannot be transposed with '. Write a column as [0; 1]."),
        (@"(?<=\])\s*\[", "Put a comma between the rows."),
        (@"^\s*(//|%)|\s(//|%)", "A comment starts with #."),
    ];

    public static (SourceSpan Span, string Message) Explain(
        SourceText source,
        int offset,
        int? unclosedBracket,
        string? complaint)
    {
        if (unclosedBracket is { } bracket && source.Span(bracket, bracket).Line <= source.Span(offset, offset).Line)
            return (source.Span(bracket, bracket + 1), $"This '{source.Text[bracket]}' is never closed.");

        // A line that is no 'key: value' runs on into the next, and is noticed only there.
        var span = source.Span(offset, offset + 1);
        foreach (var number in new[] { span.Line, Math.Max(1, span.Line - 1) })
        {
            var line = source.Line(number).Split('#')[0];
            if (line.Length > LongestLineSearched) continue;
            foreach (var (pattern, remedy) in Habits)
            {
                if (Regex.Match(line, pattern) is not { Success: true } match) continue;
                var start = source.LineStart(number) + match.Index;
                return (source.Span(start + match.Length - match.Value.TrimStart().Length, start + match.Length),
                    $"This is not valid YAML. {remedy}");
            }
        }

        var isOurs = complaint is not null && char.IsLower(complaint[0]);
        var cause = complaint is null
            ? ""
            : $": {char.ToLowerInvariant(complaint[0])}{complaint.Substring(1).TrimEnd('.')}";
        var advice = isOurs ? "" : " Check the indent, the colons and the brackets here and on the line above.";
        return (span, $"This is not valid YAML{cause}.{advice}");
    }
}
