namespace SafeCodegen.Compiler.Diagnostics;

public enum Severity
{
    Note,
    Warning,
    Error,
}

/// <summary>One kind of diagnostic. A code keeps its meaning once released.</summary>
public sealed record Rule(string Code, Severity Severity, string Title);
