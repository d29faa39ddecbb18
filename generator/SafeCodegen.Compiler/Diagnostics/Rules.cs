namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>The table of diagnostics, in a file for each section of docs/diagnostics.md.</summary>
public static partial class Rules
{
    public static readonly Rule LimitExceeded = new("SAFE090", Severity.Error, "The spec is past a stated limit");
    public static readonly Rule NumberOverflow = new("SAFE091", Severity.Error,
        "A derived number does not fit a double");
    public static readonly Rule DuplicateClass = new("SAFE097", Severity.Error, "Two specs make the same class");
    public static readonly Rule Unreadable = new("SAFE098", Severity.Error, "The spec file cannot be read");
    public static readonly Rule InternalError = new("SAFE099", Severity.Error, "SafeCodegen itself failed");
}
