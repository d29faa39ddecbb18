using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using GeneratedKind = SafeCodegen.Compiler.GeneratedKind;

namespace SafeCodegen.Cli;

/// <summary>A spec's emitted C#, compiled and loaded in memory, so that what is simulated is what ships.</summary>
internal sealed class CompiledSpec
{
    private static readonly string[] FrameworkAssemblies =
    [
        "System.Private.CoreLib", "System.Runtime", "System.Collections", "System.Memory", "System.Numerics.Vectors",
        "System.Runtime.InteropServices",
    ];

    private static readonly MetadataReference[] References =
    [
        .. FrameworkAssemblies.Select(name => Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), name + ".dll"))
            .Concat([typeof(ISafeController).Assembly.Location, typeof(IScenario).Assembly.Location])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly CSharpParseOptions ParseOptions =
        new(documentationMode: DocumentationMode.Diagnose, preprocessorSymbols: ["NET", "NET8_0_OR_GREATER"]);

    // CS1701 only says that a library for .NET 8 runs on a later .NET; the SDK turns it off too.
    private static readonly CSharpCompilationOptions CompilationOptions = new(
        OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true,
        warningLevel: 9999,
        nullableContextOptions: NullableContextOptions.Enable,
        specificDiagnosticOptions: [new("CS1701", ReportDiagnostic.Suppress)]);

    private readonly IReadOnlyList<GeneratedFile> _files;

    private CompiledSpec(Assembly assembly, CompileResult result) =>
        (Assembly, Design, _files) = (assembly, result.Design!, result.Files);

    public ControllerDesign Design { get; }

    public Assembly Assembly { get; }

    /// <exception cref="InvalidOperationException">The spec has errors, or its C# has errors or warnings.</exception>
    public static CompiledSpec Load(CompileResult result)
    {
        if (result.Design is null)
            throw Failure("The spec has errors:", result.Diagnostics.Select(diagnostic => diagnostic.Format("spec")));
        return new(Compile(result.Files), result);
    }

    /// <summary>A spec's observer, with no filter behind it.</summary>
    public static IObservingController ObserverOf(Spec spec)
    {
        var result = ObserverCompiler.Compile(spec);
        return result.Files is [var file]
            ? (IObservingController)Activator.CreateInstance(Compile([file]).GetType(file.TypeName)!)!
            : throw new ToolException(ExitCode.Failed, result.Diagnostics[0].Message);
    }

    public ISafeController CreateController() => (ISafeController)Create(GeneratedKind.Controller);

    public IDetailedScenario CreateScenario() => (IDetailedScenario)Create(GeneratedKind.Scenario);

    private static Assembly Compile(IEnumerable<GeneratedFile> files)
    {
        var trees = files.Where(file => file.Kind != GeneratedKind.NativeHeader)
            .Select(file => CSharpSyntaxTree.ParseText(file.Text, ParseOptions, file.FileName));
        using var image = new MemoryStream();
        var faults = CSharpCompilation.Create("SafeCodegen.Emitted", trees, References, CompilationOptions)
            .Emit(image).Diagnostics
            .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
            .Select(diagnostic => CSharpDiagnosticFormatter.Instance.Format(diagnostic, CultureInfo.InvariantCulture))
            .ToList();
        return faults.Count == 0
            ? Assembly.Load(image.ToArray())
            : throw Failure("The emitted C# does not compile cleanly:", faults);
    }

    private object Create(GeneratedKind kind)
    {
        var file = _files.FirstOrDefault(file => file.Kind == kind)
            ?? throw new InvalidOperationException($"No {kind} class was generated.");

        // The @ that lets a keyword be a name in C# is no part of the name in metadata.
        return Activator.CreateInstance(
            Assembly.GetType(file.TypeName.Replace("@", "", StringComparison.Ordinal), throwOnError: true)!)!;
    }

    private static InvalidOperationException Failure(string heading, IEnumerable<string> lines) =>
        new(string.Join('\n', lines.Prepend(heading)));
}
