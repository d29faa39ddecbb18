using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A spec's matched form, or why the paper's methods cannot take it.</summary>
/// <param name="Reasons">
/// Errors, but only for a spec that asks for one of those methods. Empty where there is a form.
/// </param>
public sealed record MatchResult(MatchedSpec? Spec, IReadOnlyList<Diagnostic> Reasons)
{
    /// <summary>Whether the reasons are faults that no method can take.</summary>
    internal bool IsFaulty { get; init; }

    /// <summary>Reports the reasons, each with the method that does not mind it.</summary>
    public void Report(DiagnosticBag diagnostics)
    {
        var offer = IsFaulty ? "" : " Use 'method: cbf', which needs no matched form.";
        foreach (var reason in Reasons.Take(SpecLimits.Errors))
            diagnostics.Report(reason.Rule, reason.Span, reason.Message + offer);
    }
}
