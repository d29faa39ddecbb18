using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The settings that the paper's methods share, with every default filled in.</summary>
/// <param name="Relax">The band over which ρ fades out the softmin's constraint. Null where ρ = 1 everywhere.</param>
public sealed record MracSettings(
    double GammaTheta, double GammaLambda, double Alpha, double Delta, double Softmin, Relaxation? Relax)
{
    internal void CheckSizes(ControllerSpec given, double errorBound, DiagnosticBag diagnostics)
    {
        double[] settings = [GammaTheta, GammaLambda, Alpha, Delta, Softmin, Relax?.Outer ?? 1];
        if (settings.All(value => value is > 0 and <= double.MaxValue) && errorBound <= double.MaxValue) return;
        diagnostics.Report(Rules.NumberOverflow, given.Span,
            "E or a default setting does not fit a double. Narrow the ranges, or change their units.");
    }

    /// <summary>The laws rely on δ &lt; α·outer, by which ρ = 0 means no constraint.</summary>
    internal void CheckBand(ControllerSpec given, DiagnosticBag diagnostics)
    {
        if (Relax is null || !(Delta >= Alpha * Relax.Outer)) return;
        diagnostics.Report(Rules.DeltaPastWindow, given.Delta?.Span ?? given.Relax?.Span ?? given.Span,
            Say($"delta is {Delta}, which is not below alpha * relax.outer = {Alpha * Relax.Outer}, ")
            + "so no input could meet the constraint where it fades out. "
            + Say($"Lower delta below alpha * relax.inner = {Alpha * Relax.Inner}, or leave it out."));
    }
}
