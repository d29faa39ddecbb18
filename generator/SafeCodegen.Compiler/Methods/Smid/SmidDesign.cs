using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Smid;

/// <summary>Set-membership identification (SMID), which shrinks Θ and L under any of the paper's methods.</summary>
internal static class SmidDesign
{
    /// <summary>Checks its requirement, and gives its settings.</summary>
    /// <param name="linear">Null where the reference model has an error.</param>
    public static SmidSettings Of(MatchedSpec spec, LinearDesign? linear, DiagnosticBag diagnostics)
    {
        var given = spec.Controller.Smid;
        if (linear is { HeldBInverse: null })
        {
            diagnostics.Report(Rules.SmidNeedsIndependentInputs, given?.Span ?? spec.Matched.B.Span,
                "Set-membership identification (SMID) must tell the inputs' effects apart, and the columns of B are "
                + "dependent, or nearly so. Merge the inputs that act alike, or leave SMID off.");
        }

        return given?.Value ?? SmidSettings.Default;
    }
}
