using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler;

/// <summary>The whole pipeline: text → spec → design → C#.</summary>
public static class SpecCompiler
{
    public static CompileResult Compile(string text, CompileOptions options, CancellationToken cancellation = default)
    {
        var diagnostics = new DiagnosticBag();
        cancellation.ThrowIfCancellationRequested();
        diagnostics.Report(Rules.InternalError, SourceSpan.FileStart, $"The stages are not joined yet: {text.Length} {options.RootNamespace}");
        return new(diagnostics.ToList(), null, []);
    }
}
