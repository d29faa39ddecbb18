using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Scenarios;

namespace SafeCodegen.Compiler;

/// <summary>The last stage: a design to its program, and that to source files.</summary>
internal static class Emitter
{
    public static IReadOnlyList<GeneratedFile> Emit(
        ControllerDesign design, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var spec = design.Spec;
        var (program, scenarioTerms) = design.Law.Build(design);
        if (options.InC is { } precision) return CEmitter.Emit(spec, program, precision, options, diagnostics);

        var space = spec.Namespace ?? (string.IsNullOrEmpty(options.RootNamespace) ? null : options.RootNamespace);
        var files = new List<GeneratedFile>();
        Add(GeneratedKind.Controller, ControllerClass.TypeName(program), writer => new ControllerClass(writer, program).Write());
        if (options.WithScenario && spec.Scenario is not null)
        {
            var scenario = new ScenarioRoutines(design, program, scenarioTerms).Build();
            Add(GeneratedKind.Scenario, ScenarioClass.TypeName(scenario), writer => new ScenarioClass(writer, scenario).Write());
        }

        // What a spec opts in to is for the spec as written, not for a variant that a simulation tries.
        if (options.Method is not null || options.Smid is not null) return files;
        if (spec.Emit.Fleet is not null)
            Add(GeneratedKind.Fleet, FleetClass.TypeName(program), writer => FleetClass.For(writer, program).Write());
        if (spec.Emit.Native is not null)
        {
            var native = new NativeInterface(program);
            Add(GeneratedKind.NativeExports, spec.Name + "Exports", writer => NativeExports.Write(writer, spec.Name, native));
            var header = NativeHeader.Write(program, native);
            files.Add(new(GeneratedKind.NativeHeader, native.Handle + ".h", files[0].TypeName, header));
        }

        return files;

        void Add(GeneratedKind kind, string type, Action<CodeWriter> write)
        {
            cancellation.ThrowIfCancellationRequested();
            files.Add(new(kind, type + ".g.cs", space is null ? type : $"{space}.{type}", SourceFile.Text(space, write)));
        }
    }
}
