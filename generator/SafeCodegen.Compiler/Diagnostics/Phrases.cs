using System.Globalization;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>Phrases that the design's messages share.</summary>
public static class Phrases
{
    /// <summary>Interpolates with numbers rounded for people, the same under every culture.</summary>
    public static string Say(FormattableString text)
    {
        var parts = text.GetArguments().Select(part => part is double number ? NumberText.Rounded(number) : part);
        return string.Format(CultureInfo.InvariantCulture, text.Format, [.. parts]);
    }

    public static string Quoted(IEnumerable<string> names) => Wording.List([.. names.Select(Wording.Quote)]);
}
