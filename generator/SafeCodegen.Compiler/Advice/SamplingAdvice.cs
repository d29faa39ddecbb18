using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>Whether the rates are slow enough for a held input to act as a continuous one would.</summary>
internal static class SamplingAdvice
{
    /// <summary>Why a rule against crossing a boundary within one sample is moot.</summary>
    public const string Guarded = "Does not apply: the guard checks every sample.";

    private const double SuitedAlphaPerSample = 0.2;

    /// <summary>Shares of the ranges. Those are often far wider than a run's motion, so only nearly all is a fault.</summary>
    private const double OverloadedForNote = 0.5, OverloadedForFailure = 0.97;

    public static void CheckAlphas(ControllerDesign design, ConditionList conditions)
    {
        if (design.Law.ConstraintRate is not { } alpha) return;

        var (spec, sampleTime) = (design.Spec, design.Spec.SampleTime.Value);
        var span = spec.Controller.Alpha?.Span;
        foreach (var written in design.Chains.Where(chain => chain.RelativeDegree > 1).Select(chain => chain.AlphaIn(spec)))
        {
            var highest = written.Value.Max(rate => rate.Value);
            if (highest > alpha) (alpha, span) = (highest, written.Span);
        }

        var verdict = ConditionList.HoldsIf(alpha * sampleTime <= 1);
        var condition = new Condition("alpha_sampling", "alpha suits the sample time", verdict, Basis.Estimated,
            Say($"The largest alpha * sample_time is {alpha * sampleTime}."),
            "Above 1, one held step can cross the boundary. "
            + Say($"Give an alpha of at most {Digits.Nearest(SuitedAlphaPerSample / sampleTime, 2)}, or sample faster."));
        conditions.Add(design.IsGuarded ? condition.Moot(Guarded) : condition, span, Rules.TooFastForSampling);
    }

    public static void CheckGamma(MracDesign law, ConditionList conditions)
    {
        var share = law.Evidence.Adaptation!.ShareOverloaded(law.Settings.GammaTheta, law.Settings.GammaLambda);
        var verdict = share > OverloadedForFailure ? Verdict.Fails : share > OverloadedForNote ? Verdict.Note : Verdict.Holds;
        var given = law.Spec.Controller.GammaTheta ?? law.Spec.Controller.GammaLambda;
        var condition = new Condition("gamma_sampling", "gamma suits the sample time", verdict, Basis.Estimated,
            Say($"The estimates would oscillate in {Math.Round(100 * share)}% of the ranges, ")
            + "where F and the input are largest.",
            $"If a simulation shows that, lower gamma{(given is null ? "" : ", leave it out")}, or sample faster.");
        conditions.Add(condition, given?.Span, Rules.TooFastForSampling);
    }
}
