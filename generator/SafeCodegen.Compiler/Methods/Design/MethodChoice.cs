using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>What one method asks of a spec, and the κ and window that it runs with.</summary>
internal sealed class MethodChoice(MatchedSpec spec, ControlMethod method, bool smid, DiagnosticBag diagnostics)
{
    /// <summary>A proved κ further than this above the steepest gradient found gets a warning.</summary>
    private const double LooseRatio = 1.05;

    private const string Rewrite = "Write distances as squares, such as x^2 + y^2 >= 1, and each side of an abs, min or max as its own barrier";

    private ControllerSpec Given => spec.Controller;

    public bool NeedsKappa => method == ControlMethod.Ebsb || (method == ControlMethod.Ebsf && Given.Window is null);

    /// <summary>The checks that need no proof.</summary>
    public void Check(LinearDesign? linear)
    {
        var unknown = spec.Matched.Lambda.Where(gain => gain.Range.Width > 0).ToList();
        if (method == ControlMethod.Ebsb && unknown.Count > 0)
        {
            diagnostics.Report(Rules.EbsbNeedsKnownGain, Given.Method is { Value: ControlMethod.Ebsb } written ? written.Span : unknown[0].Span,
                $"EBSB needs every input's gain to be known, and that of {Quoted(unknown.Select(gain => gain.Name))} is a range. "
                + "Use method: ebsf, which allows for it.");
        }

        if (smid && linear is { HeldBInverse: null })
        {
            diagnostics.Report(Rules.SmidNeedsIndependentInputs, Given.Smid?.Span ?? spec.Matched.B.Span,
                "SMID must tell the inputs' effects apart, and the columns of B are dependent, or nearly so. Merge the inputs that act alike, or leave SMID off.");
        }

        if (method == ControlMethod.Ebsf && Given.Window is { } window) CheckWindow(window);
    }

    public Tuning Apply(Tuning tuning, KappaProof? proof)
    {
        if (NeedsKappa && proof is null) throw new InvalidOperationException("The design was made without the proof of κ that this method needs.");
        if (!NeedsKappa && Given.Kappa is { } unused && proof is not null && !KappaProof.Covers(unused.Value, proof.Steepest.Value))
            diagnostics.Report(Rules.UnusedKappaRefuted, unused.Span, Refutation(unused.Value, proof) + "This controller does not use kappa, so leave it out.");

        var kappa = !NeedsKappa ? null : Given.Kappa is { } claim ? Claimed(claim, proof!) : Proved(proof!);
        var window = method != ControlMethod.Ebsf ? null
            : Given.Window?.Value ?? Rational.FromDouble(kappa ?? Defaults.WindowSlope) * spec.Graph.Symbol("error", SymbolRole.Error, 0);
        return tuning with { Method = method, Kappa = kappa, Window = window, Smid = smid ? Given.Smid?.Value ?? SmidSettings.Default : null };
    }

    private static string Refutation(double claim, KappaProof proof) =>
        Say($"kappa is {claim}, but the gradient of '{proof.SteepestChain.Name}' is {proof.Steepest.Value} at {proof.Steepest.Place}. ");

    private double Claimed(Located<double> claim, KappaProof proof)
    {
        var steepest = proof.Steepest;
        if (!KappaProof.Covers(claim.Value, steepest.Value))
        {
            diagnostics.Report(Rules.KappaRefuted, claim.Span, Refutation(claim.Value, proof) + Alternative());
        }
        else if (!proof.Proves(claim.Value))
        {
            diagnostics.Report(Rules.KappaUnproved, claim.Span,
                Say($"kappa {claim.Value} was neither proved nor refuted: the steepest gradient found is {steepest.Value}. {Alternative()}"));
        }

        return claim.Value;

        string Alternative() =>
            proof.Bound is { } bound ? Say($"Leave kappa out to use the proved bound, {bound}.") : $"No bound was proved: {proof.Obstacle}. {Rewrite}.";
    }

    private double? Proved(KappaProof proof)
    {
        var (steepest, place) = (proof.Steepest.Value, proof.LoosestChain.SpanIn(spec));
        if (proof.Bound is null && method == ControlMethod.Ebsb)
        {
            diagnostics.Report(Rules.KappaMissing, place,
                $"EBSB needs a bound κ on the gradient, and {proof.Obstacle}. {Rewrite}; or narrow the ranges; or use method: ebsf.");
        }
        else if (proof.Bound is not { } bound)
        {
            diagnostics.Report(Rules.WindowDefaulted, place, $"No κ was proved: {proof.Obstacle}. "
                + Say($"EBSF is safe with any window, and uses the slope {Defaults.WindowSlope}, which is not a bound. Set 'window' to choose another."));
        }
        else if (bound > LooseRatio * steepest)
        {
            var orWindow = method == ControlMethod.Ebsf ? ", or set 'window'" : "";
            diagnostics.Report(Rules.KappaLoose, place,
                Say($"The proof ran out of work at κ = {bound}, a true bound but {Digits.Up(bound / steepest, 3)} times the steepest gradient found, {steepest}. ")
                + $"The controller may be more cautious than it need be. Narrow the ranges or simplify '{proof.LoosestChain.Name}'{orWindow}.");
        }

        return proof.Bound;
    }

    /// <summary>At 0, then at errors a factor of √2 apart from 1e-9 up to the width of the ranges.</summary>
    private void CheckWindow(Located<Expr> window)
    {
        var (tape, widest) = (new Tape([window.Value], [.. window.Value.Symbols()]), spec.States.Max(state => state.Range.Width));
        var last = double.MinValue;
        for (var error = 0.0; error <= widest; error = Math.Max(1e-9, error * Math.Sqrt(2)))
        {
            var value = tape.Evaluate(window.Value.IsConstant ? [] : [error]);
            if (!(value >= last - (1e-9 * Math.Abs(last))))
            {
                diagnostics.Report(Rules.WindowNotIncreasing, window.Span,
                    Say($"The window must increase with the error, and at error = {error} it {(double.IsNaN(value) ? "is undefined" : "falls")}. ")
                    + "Write a slope, or a form such as 2*sqrt(error).");
                return;
            }

            last = value;
        }
    }
}
