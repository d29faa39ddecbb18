using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Ebsb;

/// <summary>The error-based safety buffer. It needs known input gains, and a κ.</summary>
internal sealed class EbsbMethod : MracMethod
{
    public override ControlMethod Name => ControlMethod.Ebsb;

    protected override bool NeedsKappa(ControllerSpec given) => true;

    protected override void CheckRequirements(MatchedSpec spec, DiagnosticBag diagnostics)
    {
        var unknown = spec.Matched.Lambda.Where(gain => gain.Range.Width > 0).ToList();
        if (unknown.Count == 0) return;

        var span = spec.Controller.Method is { } written && written.Value == Name ? written.Span : unknown[0].Span;
        diagnostics.Report(Rules.EbsbNeedsKnownGain, span,
            $"EBSB needs every input's gain to be known, and that of {Quoted(unknown.Select(gain => gain.Name))} "
            + "is a range. Use method: ebsf, which allows for it.");
    }

    protected override MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics)
    {
        var proof = basis.Evidence.Kappa!;
        var kappa = KappaChoice.Of(basis.Spec, proof, diagnostics);
        if (kappa is null)
        {
            diagnostics.Report(Rules.KappaMissing, proof.LoosestChain.SpanIn(basis.Spec),
                $"EBSB needs a bound κ on the gradient, and {proof.Obstacle}. "
                + $"{KappaChoice.Rewrite}; or narrow the ranges; or use method: ebsf.");
        }

        return new EbsbDesign(basis) { Kappa = kappa };
    }
}
