using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

/// <summary>The last stage for C: the two files or their package, and what the user should know of them.</summary>
internal static class CEmitter
{
    public static IReadOnlyList<GeneratedFile> Emit(
        Spec spec, ControllerProgram program, Precision precision, CompileOptions options, DiagnosticBag diagnostics)
    {
        const string NoFleet = "C has no fleet, so it is left out. Use an array of controllers.";
        if (spec.Emit.Fleet is { } fleet) diagnostics.Report(Rules.FleetLeftOutOfC, fleet, NoFleet);
        var smid = program.UsesSmid ? spec.Controller.Smid?.Value ?? SmidSettings.Default : null;
        if (precision == Precision.Single) new FloatScales(spec, diagnostics).Check(smid);

        var controller = CController.Print(program, precision);
        Report(Rules.NumberDoesNotFitFloat, controller.Literals.Unfit, "which a float cannot hold");
        Report(Rules.FloatTooCoarse, controller.Literals.Flushed, "which is too small for a float and is taken as 0");
        if (options.Packaging != Packaging.None) return Package(spec, program, controller, options);
        return
        [
            new(GeneratedKind.CHeader, controller.Name + ".h", controller.Name, controller.Header),
            new(GeneratedKind.CSource, controller.Name + ".c", controller.Name, controller.Source),
        ];

        void Report(Rule rule, IReadOnlyList<double> numbers, string fault)
        {
            if (numbers.Count == 0) return;
            diagnostics.Report(
                rule, spec.NameSpan, $"The controller needs the number {NumberText.Rounded(numbers[0])}, {fault}. "
                + "Choose units that keep the spec's numbers nearer to 1, or use --precision double.");
        }
    }

    private static List<GeneratedFile> Package(
        Spec spec, ControllerProgram program, CController controller, CompileOptions options)
    {
        var limits = spec.Inputs.Select(input => new Bounds(
            input.Limits?.Low ?? double.NegativeInfinity, input.Limits?.High ?? double.PositiveInfinity));
        var unmeasured = spec.States.Where(state => !state.IsMeasured).Select(state => state.Name);
        var packaged = new PackagedController(program, controller, [.. unmeasured], [.. limits]);
        var fmi = options.Packaging == Packaging.Fmu2 ? 2 : 3;
        var (name, files) = options.Packaging == Packaging.Python
            ? (controller.Name, new PythonPackage(packaged).Files())
            : (controller.Api.Prefix, new FmuPackage(packaged, fmi, options.ParametersAreInputs).Files());
        return [.. files.Select(file => new GeneratedFile(GeneratedKind.PackageFile, file.Path, name, file.Text))];
    }
}
