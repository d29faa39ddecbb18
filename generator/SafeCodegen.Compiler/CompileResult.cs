using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler;

/// <param name="Design">Null, and the files are empty, where there is an error.</param>
public sealed record CompileResult(
    IReadOnlyList<Diagnostic> Diagnostics, ControllerDesign? Design, IReadOnlyList<GeneratedFile> Files);

/// <param name="TypeName">The class that the file holds or belongs to, with its namespace.</param>
public sealed record GeneratedFile(GeneratedKind Kind, string FileName, string TypeName, string Text);

public enum GeneratedKind
{
    Controller,
    Fleet,
    Scenario,
    NativeExports,

    /// <summary>The one kind that goes with the C# and is not C#.</summary>
    NativeHeader,

    /// <summary>This and <see cref="CSource"/> are all that <see cref="CompileOptions.InC"/> gives.</summary>
    CHeader,
    CSource,

    /// <summary>Any file of a <see cref="Backends.Packaging"/>. Its name is a path, and its type the package.</summary>
    PackageFile,
}
