using System.Text.RegularExpressions;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Names, literals and docstrings as Python writes them.</summary>
internal static class PythonText
{
    private const int Width = 100;

    // Keywords that C allows, or that our own names could be.
    private static readonly string[] Keywords =
        ["as", "def", "del", "from", "global", "import", "in", "is", "lambda", "pass", "raise", "with", "yield"];

    public static string Identifier(string name) => Keywords.Contains(name) ? name + "_" : name;

    public static string Quoted(string text) => $"\"{Escaped(text)}\"";

    public static string Number(double value) =>
        double.IsInfinity(value) ? (value < 0 ? "float(\"-inf\")" : "float(\"inf\")") : CSharpText.Literal(value);

    /// <summary>In brackets: on one line, or else on one for each.</summary>
    public static string Listed(IEnumerable<string> items, string open = "[", string close = "]")
    {
        var all = items.ToList();
        var line = string.Join(", ", all) + (open == "(" && all.Count == 1 ? "," : "");
        return line.Length <= Width - 40
            ? open + line + close
            : $"{open}\n{string.Concat(all.Select(item => Indented(item + ",") + "\n"))}{close}";
    }

    public static string Docstring(params string[] paragraphs)
    {
        var text = string.Join("\n\n", paragraphs.Where(paragraph => paragraph.Length > 0).Select(paragraph =>
            Regex.Replace(Escaped(paragraph), $"(.{{1,{Width}}})(?: +|$)", "$1\n").TrimEnd()));
        return $"\"\"\"{text}{(text.Contains('\n') ? "\n" : "")}\"\"\"";
    }

    public static string Indented(string text) => Regex.Replace(text, "(?m)^(?=.)", "    ");

    private static string Escaped(string text) => text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace('\n', ' ');
}
