using System.Reflection;

namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>The table of diagnostics: SAFE001 to 049 come from reading, 050 to 089 from the design, and 090 on from any stage.</summary>
public static partial class Rules
{
    public static readonly Rule LimitExceeded = new("SAFE090", Severity.Error, "The spec is past a stated limit");
    public static readonly Rule NumberOverflow = new("SAFE091", Severity.Error, "A derived number does not fit a double");
    public static readonly Rule DuplicateClass = new("SAFE097", Severity.Error, "Two specs make the same class");
    public static readonly Rule Unreadable = new("SAFE098", Severity.Error, "The spec file cannot be read");
    public static readonly Rule InternalError = new("SAFE099", Severity.Error, "SafeCodegen itself failed");

    public static IReadOnlyList<Rule> All =>
        [.. typeof(Rules).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(entry => (Rule)entry.GetValue(null)).OrderBy(rule => rule.Code, StringComparer.Ordinal)];
}
