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
        Refuse("'slew'", [.. spec.Inputs.Where(input => input.Slew is not null && spec.Backup is null).Select(input => input.Span)]);

        Refuse("a limit that couples inputs", [.. spec.CoupledLimits.Select(limit => limit.Span)]);

        return diagnostics.ErrorCount > errorsBefore;

        void Refuse(string what, SourceSpan?[] places)
        {
            if (places.FirstOrDefault() is { } place)
                diagnostics.Report(Rules.ValueNotAllowed, place, $"This SafeCodegen cannot build a controller with {what}.");
        }
    }
}
