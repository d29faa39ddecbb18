using System.Globalization;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>What may be a name: text that is an identifier in C# too, and so cannot break out of generated code.</summary>
internal static class Identifier
{
    public static bool CanStart(char letter) => char.IsLetter(letter) || letter == '_';

    public static bool CanContinue(char letter) =>
        CanStart(letter) || char.IsDigit(letter)
            || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public static bool IsValid(string name) =>
        name.Length is > 0 and <= SpecLimits.NameLength && CanStart(name[0]) && name.All(CanContinue);

    public static bool Check(string name, SourceSpan span, Reporter reporter)
    {
        if (IsValid(name)) return true;
        var mended = new string([.. name.Select(letter => CanContinue(letter) ? letter : '_')]).Trim('_');
        var example = IsValid(mended) ? $", as in {Wording.Quote(mended)}" : "";
        var advice = name.Length > SpecLimits.NameLength ? $"A name has at most {SpecLimits.NameLength} characters."
            : name.Contains(':') ? YamlMistakes.NoSpaceAfterColon
            : $"Use letters, digits and _, and start with a letter{example}.";
        reporter.Report(Rules.InvalidName, span, $"{Wording.Quote(name)} is not a valid name. {advice}");
        return false;
    }
}
