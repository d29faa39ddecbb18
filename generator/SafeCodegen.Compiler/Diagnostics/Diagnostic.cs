namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>Says what is wrong, where, and what to write instead.</summary>
public sealed record Diagnostic(Rule Rule, SourceSpan Span, string Message)
{
    /// <summary>The form that MSBuild and editors read.</summary>
    public string Format(string path) => FormattableString.Invariant(
        $"{Span.File ?? path}({Span.Line},{Span.Column}): {Rule.Severity.ToString().ToLowerInvariant()} {Rule.Code}: {Message}");
}
