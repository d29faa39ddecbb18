using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Fills in the <c>controller</c> section. Rates follow the sample time and the plant; levels of h̄ follow the size of the safe set.</summary>
internal static class Defaults
{
    /// <summary>EBSF's window where no κ is proved. A normalised barrier's gradient tends to this along its boundary.</summary>
    public const double WindowSlope = 2;

    private const double GammaSafety = 10, UsualSoftmin = 10;

    /// <summary>10, except in units where that cannot work: where it takes half of the safe set's depth, or one sample passes over its blend.</summary>
    /// <param name="depth">The largest that the least member was found to be.</param>
    /// <param name="peakUnder">The largest h̄ found under a given μ.</param>
    /// <param name="reach">The most that one sample moves a member.</param>
    public static double Softmin(int members, double? depth, Func<double, double?> peakUnder, double reach)
    {
        if (depth is null || members == 1) return UsualSoftmin;

        // The softmin lies up to ln(members)/μ below the least member, which this keeps to a quarter of the depth.
        var softest = Digits.Up(4 * Math.Log(members) / depth.Value, 2);
        if (softest > UsualSoftmin) return peakUnder(UsualSoftmin) >= depth / 2 ? UsualSoftmin : softest;
        return ScaleConditions.Blends(UsualSoftmin, reach) || !ScaleConditions.Blends(softest, reach)
            ? UsualSoftmin
            : Math.Max(softest, ScaleConditions.SuitedSoftmin(reach));
    }

    /// <summary>What does not depend on the method. κ, the window and SMID are left out.</summary>
    public static Tuning Of(MatchedSpec spec, IReadOnlyList<Chain> chains, ReferenceModel model, AdaptationLoad load, SafeSetSurvey survey, double softmin)
    {
        var (given, sampleTime) = (spec.Controller, spec.SampleTime.Value);
        var slowestPole = model.Linear.Poles[0].Magnitude;
        var pace = model.Pace.OfMotion(slowestPole);

        // A limited input must start braking early: at the reference model's own rate, and with the whole constraint over most of the band.
        var isLimited = spec.HasInputLimits;
        var alpha = given.Alpha?.Value ?? Digits.Nearest(Math.Min(Math.Min(0.1 / sampleTime, 5 * pace), isLimited ? slowestPole : double.MaxValue), 2);

        // Where the grip is lost next to the boundary no band can avoid it, and a thin one would only be stepped over.
        var peak = survey.Peak?.Value ?? 1;
        var room = survey.GripLoss?.Value is not { } loss ? peak : loss >= peak / 100 ? loss : peak / 4;
        var inner = Math.Max(Digits.Nearest((isLimited ? 0.5 : 0.075) * room, 2), Digits.Up(2 * (given.Delta?.Value ?? 0) / alpha, 2));
        var relax = given.Relax is { } written ? written.Value
            : survey is { GripLoss: null, WasCutShort: false } ? null
            : new(inner, Math.Max(Digits.Nearest(0.75 * room, 2), Digits.Up(1.2 * inner, 2)));

        // δ/α is how far from the boundary the state comes to rest. It must absorb what one sample can add to the motion.
        var standoff = Math.Max(0.005, 0.3 * pace * sampleTime) * Math.Min(room, chains.Min(chain => HeightAtRest(spec, chain)));
        if (relax is not null) standoff = Math.Min(standoff, (relax.Inner > 0 ? relax.Inner : relax.Outer) / 2);

        return new(
            ControlMethod.Ebsf, given.GammaTheta?.Value ?? load.SuitedGammaTheta, given.GammaLambda?.Value ?? load.SuitedGammaLambda,
            given.GammaSafety?.Value ?? GammaSafety, alpha, given.Delta?.Value ?? Digits.Nearest(alpha * standoff, 2), softmin,
            Kappa: null, Window: null, relax, given.Sampling ?? Sampling.Damped, Smid: null);
    }

    /// <summary>The most that a last link can be while nothing moves. A long chain's derivative terms make h̄'s peak far larger than that.</summary>
    private static double HeightAtRest(MatchedSpec spec, Chain chain)
    {
        var alpha = chain.AlphaIn(spec).Value;
        var highest = Tape.Enclose(chain.Links[0], new Domain(spec, chain.Barrier?.Table).RangeOf).High;
        for (var i = 0; i < chain.RelativeDegree - 1; i++) highest *= alpha[i % alpha.Count].Value;
        return highest > 0 ? highest : double.PositiveInfinity;
    }
}
