using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The last stage: a design in, source files out.</summary>
internal static class Emitter
{
    public static IReadOnlyList<GeneratedFile> Emit(ControllerDesign design, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var model = new ControllerModel(design);
        var spec = (MatchedSpec)design.Spec;
        var space = spec.Namespace ?? (string.IsNullOrEmpty(options.RootNamespace) ? null : options.RootNamespace);
        var files = new List<GeneratedFile>();
        Add(GeneratedKind.Controller, model.ControllerType, writer => new ControllerClass(writer, model).Write());
        if (options.WithScenario && spec.Scenario is { } scenario)
            Add(GeneratedKind.Scenario, ScenarioClass.TypeName(model), writer => new ScenarioClass(writer, model, scenario).Write());

        // What a spec opts in to is for the spec as written, not for a variant that a simulation tries.
        if (options.Method is not null || options.Smid is not null) return files;
        if (spec.Emit.Fleet is { } request)
        {
            var key = model.UsesSmid ? "smid" : spec.Matched.ThetaSet is not null ? "theta_set" : null;
            var refusal = $"A fleet cannot use '{key}', whose iterations differ from one controller to the next. Remove one of the two, or use an array of controllers.";
            if (key is null) Add(GeneratedKind.Fleet, FleetClass.TypeName(model), writer => new FleetClass(writer, model).Write());
            else diagnostics.Report(Rules.FleetUnsupported, request, refusal);
        }

        if (spec.Emit.Native is not null)
        {
            var native = new NativeInterface(design);
            Add(GeneratedKind.NativeExports, spec.Name + "Exports", writer => NativeExports.Write(writer, spec.Name, native));
            files.Add(new(GeneratedKind.NativeHeader, native.Handle + ".h", files[0].TypeName, NativeHeader.Write(spec, native)));
        }

        return files;

        void Add(GeneratedKind kind, string type, Action<CodeWriter> write)
        {
            cancellation.ThrowIfCancellationRequested();
            files.Add(SourceFile.Create(kind, space, type, write));
        }
    }
}
