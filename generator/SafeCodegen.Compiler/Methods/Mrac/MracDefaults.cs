using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// Fills in the settings that the paper's methods share.
/// Rates follow the sample time and the plant; levels of h̄ follow the size of the safe set.
/// </summary>
/// <param name="braking">By chain, where inputs have limits.</param>
internal sealed class MracDefaults(
    DesignContext context, ReferenceModel model, SafeSetSurvey survey, IReadOnlyList<Braking?>? braking)
{
    private const double AlphaPerBandwidth = 5;

    /// <summary>With limits, where the constraint need not make up for chains that brake too late.</summary>
    private const double AlphaPerSlowestPole = 4;

    /// <summary>The band's ends, as shares of <see cref="UsableHeight"/>. A limited input must act in full early.</summary>
    private const double InnerShare = 0.075, LimitedInnerShare = 0.5, OuterShare = 0.75;

    private const double LeastInnerPerStandoff = 2, LeastOuterPerInner = 1.2;

    /// <summary>The standoff δ/α as a share of the height: at least, and for each ωΔt.</summary>
    private const double LeastStandoff = 0.005, StandoffPerSampleMotion = 0.3;

    /// <summary>The same share, where the guard's buffer does that job.</summary>
    private const double GuardedStandoff = 1e-4;

    /// <summary>An h* under the peak over the first is next to the boundary. The peak over the second stands in.</summary>
    private const double NearBoundary = 100, StandIn = 4;

    private Spec Spec => context.Spec;

    private ControllerSpec Given => Spec.Controller;

    private double SlowestPole => model.Linear.Poles[0].Magnitude;

    private double Omega => model.Bandwidth.OfMotion(SlowestPole);

    /// <summary>h*, or the peak. No band avoids an h* next to the boundary, and a thin one is stepped over.</summary>
    private double UsableHeight
    {
        get
        {
            var peak = (survey.Peak ?? survey.Deepest)?.Value ?? 1;
            if (survey.AuthorityLoss?.Value is not { } loss) return peak;
            return loss >= peak / NearBoundary ? loss : peak / StandIn;
        }
    }

    public MracSettings Fill(AdaptationLoad load, double softmin)
    {
        var alpha = Given.Alpha?.Value ?? Alpha();
        var relax = Given.Relax is { } written ? written.Value : Band(alpha);
        return new(
            Given.GammaTheta?.Value ?? load.SuitedGammaTheta,
            Given.GammaLambda?.Value ?? load.SuitedGammaLambda,
            alpha,
            Given.Delta?.Value ?? Digits.Nearest(alpha * Standoff(relax), 2),
            softmin,
            relax);
    }

    private double Alpha()
    {
        if (context.Choice.LeansOnGuard) return Digits.Nearest(Bandwidth.Highest(Spec), 2);
        var alpha = Math.Min(Bandwidth.MostPerSample / Spec.SampleTime.Value, AlphaPerBandwidth * Omega);
        if (Spec.HasInputLimits && (MustBrakeEarly() || !context.Choice.FitsChains))
            alpha = Math.Min(alpha, (MustBrakeEarly() ? 1 : AlphaPerSlowestPole) * SlowestPole);
        return Digits.Nearest(alpha, 2);
    }

    /// <summary>
    /// A limited input starts braking at the reference model's own rate, unless the boundaries can be held as they are.
    /// Separate constraints act at any distance, so under them that rate would hold back every move.
    /// </summary>
    private bool MustBrakeEarly() => context.Choice is { KeepsPaperDefaults: true } or { Combine: Combination.Softmin }
        || braking is null
        || context.Chains.Where((_, i) => braking[i]?.Strain > 1).Any(chain => chain.Barrier is not null);

    private Relaxation? Band(double alpha)
    {
        if (survey is { AuthorityLoss: null, WasCutShort: false }) return null;

        var innerShare = Spec.HasInputLimits ? LimitedInnerShare : InnerShare;
        var pastStandoff = Digits.Up(LeastInnerPerStandoff * (Given.Delta?.Value ?? 0) / alpha, 2);
        var inner = Math.Max(Digits.Nearest(innerShare * UsableHeight, 2), pastStandoff);
        var outer = Math.Max(Digits.Nearest(OuterShare * UsableHeight, 2), Digits.Up(LeastOuterPerInner * inner, 2));
        return new(inner, outer);
    }

    /// <summary>δ/α, where the state comes to rest. It must absorb what one sample can add to the motion.</summary>
    private double Standoff(Relaxation? relax)
    {
        var share = context.Choice.LeansOnGuard
            ? GuardedStandoff
            : Math.Max(LeastStandoff, StandoffPerSampleMotion * Omega * Spec.SampleTime.Value);
        var standoff = share * Math.Min(UsableHeight, context.Chains.Min(HeightAtRest));
        if (relax is null) return standoff;
        return Math.Min(standoff, (relax.Inner > 0 ? relax.Inner : relax.Outer) / LeastInnerPerStandoff);
    }

    /// <summary>The most that a last link can be while nothing moves, which in a long chain is far below its peak.</summary>
    private double HeightAtRest(Chain chain)
    {
        var alpha = chain.AlphaIn(Spec).Value;
        var highest = Tape.Enclose(chain.Links[0], new Domain(Spec, chain.Barrier?.Table).RangeOf).High;
        for (var i = 0; i < chain.RelativeDegree - 1; i++) highest *= alpha[i % alpha.Count].Value;
        return highest > 0 ? highest : double.PositiveInfinity;
    }
}
