using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

/// <summary>Refuses keys that are read but that no design honours, so that none is ignored in silence.</summary>
internal static class UnsupportedKeys
{
    /// <summary>Whether there were any.</summary>
    public static bool Refuse(Spec spec, DiagnosticBag diagnostics)
    {
        var errorsBefore = diagnostics.ErrorCount;
        Refuse("'delay'", [spec.Timing.Delay.High > 0 ? spec.Timing.Span : null]);

        Refuse("'jitter'", [spec.Timing.Jitter > 0 ? spec.Timing.Span : null]);

        Refuse("'observer'", [spec.Controller.Observer is { Value: true } observer ? observer.Span : null]);

        Refuse("'measured: false'", [.. spec.States.Where(state => !state.IsMeasured).Select(state => state.Span)]);

        Refuse("an unknown's 'drift'", [.. spec.Plant.Unknowns.Where(one => one.Drift > 0).Select(one => one.Span)]);

        Refuse("'backup'", [spec.Backup?.Span]);

        Refuse("'slew'", [.. spec.Inputs.Where(input => input.Slew is not null).Select(input => input.Span)]);

        Refuse("a limit that couples inputs", [.. spec.CoupledLimits.Select(limit => limit.Span)]);

        Refuse("'error' or 'drift' on a parameter or a column", [.. GuardKeys.OfSensedValues(spec).Select(key => key.Span)]);

        return diagnostics.ErrorCount > errorsBefore;

        void Refuse(string what, SourceSpan?[] places)
        {
            if (places.FirstOrDefault() is { } place)
                diagnostics.Report(Rules.ValueNotAllowed, place, $"This SafeCodegen cannot build a controller with {what}.");
        }
    }
}
