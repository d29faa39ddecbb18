using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Weighs the spec's <c>kappa</c> against the proof, for a method that uses κ.</summary>
internal static class KappaChoice
{
    public const string Rewrite =
        "Write distances as squares, such as x^2 + y^2 >= 1, and each side of an abs, min or max as its own barrier";

    /// <summary>A proved κ further than this above the steepest gradient found gets a warning.</summary>
    private const double LooseRatio = 1.05;

    /// <summary>The claim, or else the proved bound. Null, with nothing reported, where there is neither.</summary>
    /// <param name="otherRemedy">For a loose bound, to follow the general ones.</param>
    public static double? Of(Spec spec, KappaProof proof, DiagnosticBag diagnostics, string otherRemedy = "")
    {
        if (spec.Controller.Kappa is { } claim)
        {
            CheckClaim(claim, proof, diagnostics);
            return claim.Value;
        }

        var (steepest, loosest) = (proof.Steepest.Value, proof.LoosestChain);
        if (proof.Bound is { } bound && bound > LooseRatio * steepest)
        {
            diagnostics.Report(Rules.KappaLoose, loosest.SpanIn(spec),
                Say($"The proof ran out of work at κ = {bound}, a true bound but {Digits.Up(bound / steepest, 3)} times ")
                + Say($"the steepest gradient found, {steepest}. The controller may be more cautious than it need be. ")
                + $"Narrow the ranges or simplify '{loosest.Name}'{otherRemedy}.");
        }

        return proof.Bound;
    }

    /// <summary>For a method that does not use κ.</summary>
    public static void CheckUnused(Spec spec, KappaProof proof, DiagnosticBag diagnostics)
    {
        if (spec.Controller.Kappa is not { } claim || KappaProof.Covers(claim.Value, proof.Steepest.Value)) return;
        diagnostics.Report(Rules.UnusedKappaRefuted, claim.Span,
            Refutation(claim.Value, proof) + "This controller does not use kappa, so leave it out.");
    }

    private static void CheckClaim(Located<double> claim, KappaProof proof, DiagnosticBag diagnostics)
    {
        var steepest = proof.Steepest.Value;
        var alternative = proof.Bound is { } bound
            ? Say($"Leave kappa out to use the proved bound, {bound}.")
            : $"No bound was proved: {proof.Obstacle}. {Rewrite}.";
        if (!KappaProof.Covers(claim.Value, steepest))
        {
            diagnostics.Report(Rules.KappaRefuted, claim.Span, Refutation(claim.Value, proof) + alternative);
        }
        else if (!proof.Proves(claim.Value))
        {
            diagnostics.Report(Rules.KappaUnproved, claim.Span,
                Say($"kappa {claim.Value} was neither proved nor refuted: the steepest gradient found is {steepest}. ")
                + alternative);
        }
    }

    private static string Refutation(double claim, KappaProof proof) =>
        Say($"kappa is {claim}, but the gradient of '{proof.SteepestChain.Name}' is {proof.Steepest.Value} ")
        + $"at {proof.Steepest.Location}. ";
}
