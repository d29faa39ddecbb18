using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Whether the barriers' scales suit the sample time. The theorems need neither condition; a sampled controller does.</summary>
internal sealed class ScaleConditions(ControllerDesign design)
{
    /// <summary>The reach is taken at large inputs and speeds, which a run that is about to touch a barrier seldom has.</summary>
    private const double MostReachPerBand = 10, MostReachPerBlend = 50;

    /// <summary>Any distant set point drives a limited input to its limit, so its reach is met in ordinary runs.</summary>
    private const double MostLimitedReachPerDepth = 2;

    private IReadOnlyList<double> Reach => design.Evidence.StepReach;

    public Chain Fastest => design.Chains[Reach.ToList().IndexOf(Reach.Max())];

    public static bool Blends(double softmin, double reach) => softmin * reach <= MostReachPerBlend;

    public static double SuitedSoftmin(double reach) => Digits.Nearest(2 / reach, 1);

    /// <param name="depth">The largest h̄.</param>
    public Condition StepStaysInBand(double depth)
    {
        var band = Math.Min(depth, design.Tuning.Relax?.Outer ?? double.PositiveInfinity);
        var isLimited = design.Spec.Inputs.All(input => input.Limits is not null);
        var failing = Math.Min(MostReachPerBand * band, isLimited ? MostLimitedReachPerDepth * depth : double.PositiveInfinity);
        var (verdict, most) = Reach.Max() > failing ? (Verdict.Fails, failing) : (Reach.Max() > band ? Verdict.Note : Verdict.Holds, band);
        var tooFast = Enumerable.Range(0, Reach.Count).Where(i => Reach[i] > most).ToList();

        // Rescaling helps only if some member is slow enough. The two sides of a range, or of one keep, share their settings.
        var remedies = (tooFast.Count < Reach.Count ? tooFast : []).GroupBy(i => design.Chains[i].SpanIn(design.Spec))
            .Select(sides => Remedy(design.Chains[sides.First()], sides.Max(i => Reach[i]) / Math.Max(Reach.Min(), band / 2))).OfType<string>().ToList();
        var alphas = new AlphaConditions(design).HigherAlphas();
        var remedy = remedies.Count > 0 ? $"Bring the barriers to one scale: {Wording.List([.. remedies, .. alphas])}."
            : alphas.Count > 0 ? $"Widen the band with {Wording.List(alphas)}."
            : Say($"Give a sample_time of {Digits.Nearest(design.Spec.SampleTime.Value * band / Reach.Max(), 1)} or less")
                + (design.Chains.Any(chain => chain.RelativeDegree > 1) ? ", or widen the band by raising the barriers' alpha." : ".");
        return new("step_reach", "a step stays within the band", verdict, Basis.Estimated,
            Say($"One sample can move the last link of '{Fastest.Name}' by about {Digits.Nearest(Reach.Max(), 2)}, and the law acts on it only below {band}."),
            (verdict == Verdict.Fails ? "It can cross its boundary unseen. " : "That matters only if a run shows h̄ jump below 0. ") + remedy);
    }

    /// <summary>Where two barriers meet, the softmin must blend them over more than a step, or the law serves each in turn and keeps neither.</summary>
    public Condition SoftminBlends()
    {
        var (reach, softmin) = (Digits.Nearest(Reach.Max(), 2), design.Tuning.Softmin);
        return new("softmin_sampling", "softmin suits the sample time", Blends(softmin, Reach.Max()) ? Verdict.Holds : Verdict.Fails, Basis.Estimated,
            Say($"The softmin blends barriers within {1 / softmin} of each other, and one sample can move '{Fastest.Name}' by about {reach}."),
            Say($"Where two barriers meet, the input can switch between them and keep neither. Give softmin: {SuitedSoftmin(reach)}, which suits these units."));
    }

    // A divisor would replace the automatic normalisation, and so helps only a barrier that has none.
    private string? Remedy(Chain chain, double excess) =>
        excess < 2 ? null
        : chain.Barrier is null ? Say($"'scale: {Digits.Nearest(chain.RangeIn(design.Spec).Scale.Value / excess, 1)}' on {chain.OwnerIn(design.Spec)}")
        : chain.Divisor is null or { IsConstant: true }
            ? Say($"'normalize: {Digits.Nearest((chain.Divisor?.Value ?? 1) * excess, 1)}' on {chain.OwnerIn(design.Spec)}")
        : null;
}
