using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Specs;
using SafeCodegen.Compiler.Symbolic;
using SafeCodegen.Compiler.Synthesis;

namespace SafeCodegen.Compiler.Design;

/// <summary>The design stage: spec in, matrices, chains and bounds out.</summary>
public static class Designer
{
    public static ControllerDesign? Design(Spec spec, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation = default)
    {
        var given = spec.Controller;
        var model = ReferenceModel.Of(spec, ExactStructure.Of(spec.Plant), diagnostics);
        var uncertainty = UncertaintySize.Of(spec.Plant, diagnostics);
        var chains = new ChainBuilder(spec, diagnostics, cancellation).Build();
        if (model is null || uncertainty is null) return null;
        var tuning = new Tuning(
            default, given.GammaTheta?.Value ?? 10, given.GammaLambda?.Value ?? 10, given.GammaSafety?.Value ?? 10, given.Alpha?.Value ?? 10, given.Delta?.Value ?? 0.02,
            given.Softmin?.Value ?? 10, null, null, given.Relax is null ? new(0.02, 0.2) : given.Relax.Value, given.Sampling ?? Sampling.Damped, null);
        var design = new ControllerDesign(
            spec, tuning, model.WithErrorBounds(uncertainty, tuning.GammaTheta, tuning.GammaLambda), model.Tracking, uncertainty.Design, chains, new(null, null));
        return Vary(design, options.Method ?? given.Method?.Value ?? ControlMethod.Ebsf, options.Smid ?? given.Smid is not null, diagnostics);
    }

    public static ControllerDesign? Vary(ControllerDesign design, ControlMethod method, bool smid, DiagnosticBag diagnostics)
    {
        var (given, graph) = (design.Spec.Controller, design.Spec.Graph);
        if (method == ControlMethod.Ebsb && design.Spec.Plant.Lambda.Any(gain => gain.Range.Width > 0))
            diagnostics.Report(Rules.EbsbNeedsKnownGain, given.Method?.Span ?? given.Span, "EBSB needs every input gain to be known. Use method: ebsf.");
        double? kappa = method == ControlMethod.Ebsb || (method == ControlMethod.Ebsf && given.Window is null) ? given.Kappa?.Value ?? 2.5 : null;
        var window = method != ControlMethod.Ebsf ? null : given.Window?.Value ?? Rational.FromDouble(kappa!.Value) * graph.Symbol("error", SymbolRole.Error, 0);
        var tuning = design.Tuning with { Method = method, Kappa = kappa, Window = window, Smid = smid ? given.Smid?.Value ?? SmidSettings.Default : null };
        return diagnostics.HasErrors ? null : design with { Tuning = tuning };
    }
}
