using SafeCodegen.Compiler.Symbolic;

namespace SafeCodegen.Compiler.Design;

/// <summary>Phrases that the design's messages share.</summary>
internal static class Wording
{
    /// <summary>Interpolates with numbers rounded for people, the same under every culture.</summary>
    public static string Say(FormattableString text) =>
        string.Format(System.Globalization.CultureInfo.InvariantCulture, text.Format, [.. text.GetArguments().Select(part => part is double number ? NumberText.Rounded(number) : part)]);

    public static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));
}
