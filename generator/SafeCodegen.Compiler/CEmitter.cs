using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

/// <summary>The last stage for C: the two files, and what the user should know of them.</summary>
internal static class CEmitter
{
    public static IReadOnlyList<GeneratedFile> Emit(
        Spec spec, ControllerProgram program, Precision precision, DiagnosticBag diagnostics)
    {
        const string NoFleet = "C has no fleet, so it is left out. Use an array of controllers.";
        if (spec.Emit.Fleet is { } fleet) diagnostics.Report(Rules.FleetLeftOutOfC, fleet, NoFleet);
        var smid = program.UsesSmid ? spec.Controller.Smid?.Value ?? SmidSettings.Default : null;
        if (precision == Precision.Single) new FloatScales(spec, diagnostics).Check(smid);

        var controller = CController.Print(program, precision);
        Report(Rules.NumberDoesNotFitFloat, controller.Literals.Unfit, "which a float cannot hold");
        Report(Rules.FloatTooCoarse, controller.Literals.Flushed, "which is too small for a float and is taken as 0");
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
}
