using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The part of a design that is the same under each of the paper's methods.</summary>
public sealed record MracBasis(
    MatchedSpec Spec,
    Combination Combine,
    MracSettings Settings,
    LinearDesign Linear,
    TrackingDesign Tracking,
    UncertaintyDesign Uncertainty,
    Evidence Evidence)
{
    /// <summary>Null where SMID is off.</summary>
    public SmidSettings? Smid { get; init; }

    /// <summary>Surveys the safe set, and fills in the defaults that follow from it. Null where it is empty.</summary>
    internal static MracBasis? Of(DesignContext context, ReferenceModel model, UncertaintySize uncertainty)
    {
        var (spec, linear, combine) = ((MatchedSpec)context.Spec, model.Linear, context.Choice.Combine);
        if (SurveyorOf(spec, context) is not { } surveyor) return null;

        var travel = surveyor.MeasureStepTravel(linear.A, linear.B, linear.K);
        var deepest = surveyor.FindPeak(double.PositiveInfinity, spec.Controller.Implied.SearchStart);
        var softmin = spec.Controller.Softmin?.Value
            ?? SoftminScale.Default(surveyor.TermCount, deepest?.Value, mu => PeakUnder(mu)?.Value, travel.Max());
        var peak = PeakUnder(softmin);
        var inside = combine == Combination.Softmin ? peak : peak ?? deepest;
        if (inside is null && IsProvedEmpty(context, softmin, deepest)) return null;

        var survey = surveyor.Survey(softmin, deepest, peak, isNeeded: combine == Combination.Softmin);
        var load = new AdaptationLoad(spec, linear);
        var braking = inside is not null && spec.HasInputLimits ? surveyor.MeasureBraking(linear.A, linear.B, inside) : null;
        var settings = new MracDefaults(context, model, survey, braking).Fill(load, softmin);
        linear = model.WithErrorBounds(uncertainty, settings.GammaTheta, settings.GammaLambda);
        settings.CheckSizes(spec.Controller, linear.RestartErrorBound, context.Diagnostics);
        if (combine == Combination.Softmin)
        {
            settings.CheckBand(spec.Controller, context.Diagnostics);
            var outer = settings.Relax?.Outer ?? double.PositiveInfinity;
            if (survey.AuthorityLoss?.Value <= outer)
                survey = survey with { Stall = surveyor.FindStall(linear.A, softmin, settings.Alpha, settings.Delta, outer) };
        }

        var evidence = new Evidence { SafeSet = survey, Adaptation = load, StepTravel = travel, Braking = braking };
        return new(spec, combine, settings, linear, model.Tracking, uncertainty.Design, evidence);

        Candidate? PeakUnder(double mu) => surveyor.FindPeak(mu, deepest?.Point);
    }

    /// <summary>It builds the gradients, which is where the algebra can pass its limits.</summary>
    private static Surveyor? SurveyorOf(MatchedSpec spec, DesignContext context)
    {
        try
        {
            return new(spec, context.Chains, context.Cancellation);
        }
        catch (LimitExceededException limit)
        {
            var largest = context.Chains.OrderByDescending(chain => Traversal.Nodes(chain.Links).Count).First();
            context.Diagnostics.Report(Rules.LimitExceeded, largest.SpanIn(spec),
                $"This is too large to examine: {limit.Message}. Simplify it.");
            return null;
        }
    }

    private static bool IsProvedEmpty(DesignContext context, double softmin, Candidate? deepest)
    {
        var (spec, chains) = (context.Spec, context.Chains);
        var blends = context.Choice.Combine == Combination.Softmin;
        if (!EmptinessProof.Holds(spec, chains, blends ? softmin : null, context.Cancellation)) return false;

        if (deepest is null)
        {
            context.Diagnostics.Report(Rules.SafeSetEmpty, chains[0].SpanIn(spec), EmptinessProof.Finding);
            return true;
        }

        var given = spec.Controller.Softmin;
        context.Diagnostics.Report(Rules.SafeSetEmpty, given?.Span ?? chains[0].SpanIn(spec),
            Say($"The safe set is empty: softmin {softmin} takes more off h̄ than the barriers leave, ")
            + Say($"which is about {deepest.Value}. Raise softmin{(given is null ? "" : ", or leave it out")}."));
        return true;
    }
}
