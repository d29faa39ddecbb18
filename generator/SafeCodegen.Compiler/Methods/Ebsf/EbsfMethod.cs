using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Ebsf;

/// <summary>The error-based safety filter. It needs κ only as the default slope of its window.</summary>
internal sealed class EbsfMethod : MracMethod
{
    /// <summary>For want of a κ. A normalised barrier's gradient tends to this along its boundary.</summary>
    private const double UsualSlope = 2;

    /// <summary>The least error at which a window is tried, and the share by which rounding may lower it.</summary>
    private const double Tiny = 1e-9;

    public override ControlMethod Name => ControlMethod.Ebsf;

    protected override bool CanSeparate => true;

    protected override bool NeedsKappa(ControllerSpec given) => given.Window is null;

    /// <summary>Tries the window at 0, then at errors a factor of √2 apart up to the width of the ranges.</summary>
    protected override void CheckRequirements(MatchedSpec spec, DiagnosticBag diagnostics)
    {
        if (spec.Controller.Window is not { } window) return;

        var tape = new Tape([window.Value], [.. window.Value.Symbols()]);
        var widest = spec.States.Max(state => state.Range.Width);
        var last = double.MinValue;
        for (var error = 0.0; error <= widest; error = Math.Max(Tiny, error * Math.Sqrt(2)))
        {
            var value = tape.Evaluate(window.Value.IsConstant ? [] : [error]);
            if (!(value >= last - (Tiny * Math.Abs(last))))
            {
                var fault = double.IsNaN(value) ? "is undefined" : "falls";
                diagnostics.Report(Rules.WindowNotIncreasing, window.Span,
                    Say($"The window must increase with the error, and at error = {error} it {fault}. ")
                    + "Write a slope, or a form such as 2*sqrt(error).");
                return;
            }

            last = value;
        }
    }

    protected override MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics)
    {
        var spec = basis.Spec;
        if (spec.Controller.Window is { } window) return new EbsfDesign(basis, window.Value);

        var proof = basis.Evidence.Kappa!;
        var kappa = KappaChoice.Of(spec, proof, diagnostics, otherRemedy: ", or set 'window'");
        if (kappa is null)
        {
            diagnostics.Report(Rules.WindowDefaulted, proof.LoosestChain.SpanIn(spec),
                $"No κ was proved: {proof.Obstacle}. "
                + Say($"EBSF is safe with any window, and uses the slope {UsualSlope}, which is not a bound. ")
                + "Set 'window' to choose another.");
        }

        var error = spec.Graph.Symbol("error", SymbolRole.Error, 0);
        return new EbsfDesign(basis, Rational.FromDouble(kappa ?? UsualSlope) * error) { Kappa = kappa };
    }
}
