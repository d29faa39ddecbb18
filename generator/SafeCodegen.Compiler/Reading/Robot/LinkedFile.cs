namespace SafeCodegen.Compiler.Reading;

/// <summary>A file that a spec names, as the host found it.</summary>
/// <param name="Path">What diagnostics call it.</param>
/// <param name="Text">Null where it cannot be read.</param>
/// <param name="Problem">Then why not, and what to do.</param>
public sealed record LinkedFile(string Path, string? Text, string Problem = "");
