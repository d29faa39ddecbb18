using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Fills in the settings that the paper's methods share.
/// Rates follow the sample time and the plant; levels of h̄ follow the size of the safe set.
/// </summary>
internal sealed class MracDefaults(Spec spec, IReadOnlyList<Chain> chains, ReferenceModel model, SafeSetSurvey survey)
{
    private const double AlphaPerBandwidth = 5;

    /// <summary>The band's ends, as shares of <see cref="UsableHeight"/>. A limited input must act in full early.</summary>
    private const double InnerShare = 0.075, LimitedInnerShare = 0.5, OuterShare = 0.75;

    private const double LeastInnerPerStandoff = 2, LeastOuterPerInner = 1.2;

    /// <summary>The standoff δ/α as a share of the height: at least, and for each ωΔt.</summary>
    private const double LeastStandoff = 0.005, StandoffPerSampleMotion = 0.3;

    /// <summary>An h* under the peak over the first is next to the boundary. The peak over the second stands in.</summary>
    private const double NearBoundary = 100, StandIn = 4;

    private ControllerSpec Given => spec.Controller;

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

    /// <summary>A limited input must start braking early: at the reference model's own rate.</summary>
    private double Alpha()
    {
        var alpha = Math.Min(Bandwidth.MostPerSample / spec.SampleTime.Value, AlphaPerBandwidth * Omega);
        return Digits.Nearest(spec.HasInputLimits ? Math.Min(alpha, SlowestPole) : alpha, 2);
    }

    private Relaxation? Band(double alpha)
    {
        if (survey is { AuthorityLoss: null, WasCutShort: false }) return null;

        var innerShare = spec.HasInputLimits ? LimitedInnerShare : InnerShare;
        var pastStandoff = Digits.Up(LeastInnerPerStandoff * (Given.Delta?.Value ?? 0) / alpha, 2);
        var inner = Math.Max(Digits.Nearest(innerShare * UsableHeight, 2), pastStandoff);
        var outer = Math.Max(Digits.Nearest(OuterShare * UsableHeight, 2), Digits.Up(LeastOuterPerInner * inner, 2));
        return new(inner, outer);
    }

    /// <summary>δ/α, where the state comes to rest. It must absorb what one sample can add to the motion.</summary>
    private double Standoff(Relaxation? relax)
    {
        var share = Math.Max(LeastStandoff, StandoffPerSampleMotion * Omega * spec.SampleTime.Value);
        var standoff = share * Math.Min(UsableHeight, chains.Min(HeightAtRest));
        if (relax is null) return standoff;
        return Math.Min(standoff, (relax.Inner > 0 ? relax.Inner : relax.Outer) / LeastInnerPerStandoff);
    }

    /// <summary>The most that a last link can be while nothing moves, which in a long chain is far below its peak.</summary>
    private double HeightAtRest(Chain chain)
    {
        var alpha = chain.AlphaIn(spec).Value;
        var highest = Tape.Enclose(chain.Links[0], new Domain(spec, chain.Barrier?.Table).RangeOf).High;
        for (var i = 0; i < chain.RelativeDegree - 1; i++) highest *= alpha[i % alpha.Count].Value;
        return highest > 0 ? highest : double.PositiveInfinity;
    }
}
