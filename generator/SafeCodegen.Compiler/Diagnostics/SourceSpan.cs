namespace SafeCodegen.Compiler.Diagnostics;

/// <summary>A place in the spec file. Lines and columns count from 1, and the end is just past the text.</summary>
public readonly record struct SourceSpan(int Line, int Column, int EndLine, int EndColumn)
{
    /// <summary>Null for the spec itself. Otherwise the path of a file that it names.</summary>
    public string? File { get; init; }

    /// <summary>For what concerns the whole file.</summary>
    public static SourceSpan FileStart => new(1, 1, 1, 1);
}
