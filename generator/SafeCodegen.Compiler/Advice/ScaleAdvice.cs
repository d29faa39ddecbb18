using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Whether the barriers' scales suit the sample time, which the softmin needs and the theorems do not.</summary>
internal sealed class ScaleAdvice(MracDesign law, ControllerDesign design, AlphaAdvice alphas)
{
    /// <summary>The travel is taken at large inputs and speeds, which a run about to touch a barrier seldom has.</summary>
    private const double MostTravelPerBand = 10;

    /// <summary>Any distant set point drives a limited input to its limit, so ordinary runs travel that far.</summary>
    private const double MostLimitedTravelPerPeak = 2;

    private const double LeastRescaling = 2;

    private readonly IReadOnlyList<double> _travel = law.Evidence.StepTravel;
    private readonly double _mostTravel = law.Evidence.StepTravel.Max();

    private Spec Spec => design.Spec;

    private Chain Fastest => design.Chains[_travel.ToList().IndexOf(_mostTravel)];

    public void AddTo(ConditionList conditions)
    {
        if (law.Peak is not { } peak) return;

        var inBand = UnlessMoot(StepStaysInBand(peak.Value));
        conditions.Add(inBand, Fastest.SpanIn(Spec), Rules.BadlyScaled);

        // Rescaling changes what the softmin should be, so one thing at a time.
        if (inBand.Verdict == Verdict.Fails || design.Chains is [{ Barrier.Table: null }]) return;
        conditions.Add(UnlessMoot(SoftminBlends()), Spec.Controller.Softmin?.Span ?? Fastest.SpanIn(Spec), Rules.BadlyScaled);
    }

    private Condition UnlessMoot(Condition condition) =>
        law.Combine == Combination.Separate ? condition.Moot(MracDesign.SeparateRows)
        : design.IsGuarded ? condition.Moot(SamplingAdvice.Guarded)
        : condition;

    private Condition StepStaysInBand(double peak)
    {
        var band = Math.Min(peak, law.Band?.Outer ?? double.PositiveInfinity);
        var failing = MostTravelPerBand * band;
        if (Spec.Inputs.All(input => input.Limits is not null)) failing = Math.Min(failing, MostLimitedTravelPerPeak * peak);

        var fails = _mostTravel > failing;
        var verdict = fails ? Verdict.Fails : _mostTravel > band ? Verdict.Note : Verdict.Holds;
        var consequence = fails ? "It can cross its boundary unseen." : "That matters only if a run shows h̄ jump below 0.";
        return new("step_reach", "a step stays within the band", verdict, Basis.Estimated,
            Say($"One sample can move the last link of '{Fastest.Name}' by about {Digits.Nearest(_mostTravel, 2)}, ")
            + Say($"and the law acts on it only below {band}."),
            verdict == Verdict.Holds ? null : $"{consequence} {Remedy(band, fails ? failing : band)}");
    }

    private string Remedy(double band, double mostAllowed)
    {
        var (rescalings, higher) = (Rescalings(band, mostAllowed), alphas.HigherAlphas());
        if (rescalings.Count > 0) return $"Bring the barriers to one scale: {Wording.List([.. rescalings, .. higher])}.";
        if (higher.Count > 0) return $"Widen the band with {Wording.List(higher)}.";

        // Rounded down, as the nearest short number may be the one in use.
        var sampleTime = Digits.Down(Spec.SampleTime.Value * band / _mostTravel, 1);
        var hasAlphas = design.Chains.Any(chain => chain.RelativeDegree > 1);
        return Say($"Give a sample_time of {sampleTime} or less")
            + (hasAlphas ? ", or widen the band by raising the barriers' alpha." : ".");
    }

    /// <summary>Rescaling helps only if some term is slow enough.</summary>
    private List<string> Rescalings(double band, double mostAllowed)
    {
        var tooFast = Enumerable.Range(0, _travel.Count).Where(chain => _travel[chain] > mostAllowed).ToList();
        if (tooFast.Count == _travel.Count) return [];

        // The two sides of a range, or of one keep, share their settings.
        var wanted = Math.Max(_travel.Min(), band / 2);
        return [.. tooFast
            .GroupBy(chain => design.Chains[chain].SpanIn(Spec))
            .Select(sides => Rescaling(design.Chains[sides.First()], sides.Max(chain => _travel[chain]) / wanted))
            .OfType<string>()];
    }

    private string? Rescaling(Chain chain, double excess)
    {
        if (excess < LeastRescaling) return null;

        var owner = chain.OwnerIn(Spec);
        if (chain.Barrier is null)
            return Say($"'scale: {Digits.Nearest(chain.RangeIn(Spec).Scale.Value / excess, 1)}' on {owner}");

        // A divisor would replace the automatic normalisation, and so helps only a barrier that has none.
        if (chain.Divisor is { IsConstant: false }) return null;
        return Say($"'normalize: {Digits.Nearest((chain.Divisor?.Value ?? 1) * excess, 1)}' on {owner}");
    }

    private Condition SoftminBlends()
    {
        var (travel, softmin) = (Digits.Nearest(_mostTravel, 2), law.Settings.Softmin);
        var verdict = ConditionList.HoldsIf(SoftminScale.Blends(softmin, _mostTravel));
        return new("softmin_sampling", "softmin suits the sample time", verdict, Basis.Estimated,
            Say($"The softmin blends barriers within {1 / softmin} of each other, ")
            + Say($"and one sample can move '{Fastest.Name}' by about {travel}."),
            "Where two barriers meet, the input can switch between them and keep neither. "
            + Say($"Give softmin: {SoftminScale.Suited(travel)}, which suits these units."));
    }
}
