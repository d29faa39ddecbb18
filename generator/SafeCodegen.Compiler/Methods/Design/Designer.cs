using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The design stage: a spec in; matrices, chains, bounds and conditions out.</summary>
public static class Designer
{
    /// <summary>Null where there are errors. After an error, only the checks that need no search are run.</summary>
    public static ControllerDesign? Design(MatchedSpec spec, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation = default)
    {
        var method = options.Method ?? spec.Controller.Method?.Value ?? ControlMethod.Ebsf;
        var choice = new MethodChoice(spec, method, options.Smid ?? spec.Controller.Smid is not null, diagnostics);
        var model = ReferenceModel.Of(spec, ExactStructure.Of(spec.Matched), diagnostics);
        var uncertainty = UncertaintySize.Of(spec.Matched, diagnostics);
        var chains = new ChainBuilder(spec, diagnostics, cancellation).Build();
        choice.Check(model?.Linear);
        if (model is null || uncertainty is null || diagnostics.HasErrors) return null;
        var surveyor = CheckAndPrepare(spec, chains, diagnostics, cancellation);
        if (surveyor is null) return null;
        var reach = surveyor.MeasureStepReach(model.Linear);
        if (surveyor.Run(reach.Max(), diagnostics) is not var (survey, softmin)) return null;

        var load = AdaptationLoad.Of(spec, model.Linear);
        var tuning = Defaults.Of(spec, chains, model, load, survey, softmin);
        var linear = model.WithErrorBounds(uncertainty, tuning.GammaTheta, tuning.GammaLambda);
        CheckNumbers(spec, tuning, linear, diagnostics);
        if (survey.GripLoss?.Value <= (tuning.Relax?.Outer ?? double.PositiveInfinity)) survey = survey with { Stall = surveyor.FindStall(tuning, linear.A) };

        var proof = choice.NeedsKappa || options.FullEvidence ? KappaProver.Prove(spec, chains, cancellation) : null;
        var evidence = new Evidence { Kappa = proof, SafeSet = survey, Adaptation = load, StepReach = reach, Braking = surveyor.MeasureBraking(linear) };
        return Finish(new(spec, tuning, linear, model.Tracking, uncertainty.Design, chains, evidence), choice, diagnostics);
    }

    /// <summary>The same design under another method, without proving again. It must have been made with <see cref="CompileOptions.FullEvidence"/>.</summary>
    public static ControllerDesign? Vary(ControllerDesign design, ControlMethod method, bool smid, DiagnosticBag diagnostics)
    {
        var choice = new MethodChoice(design.Spec, method, smid, diagnostics);
        choice.Check(design.Linear);
        return diagnostics.HasErrors ? null : Finish(design, choice, diagnostics);
    }

    private static ControllerDesign? Finish(ControllerDesign design, MethodChoice choice, DiagnosticBag diagnostics)
    {
        design = design with { Tuning = choice.Apply(design.Tuning, design.Evidence.Kappa) };
        var conditions = new Conditions(design, diagnostics).Check();
        return diagnostics.HasErrors ? null : design with { Evidence = design.Evidence with { Conditions = conditions } };
    }

    /// <summary>Looks for singular points and builds the gradients, which is where the algebra can pass its limits.</summary>
    private static Surveyor? CheckAndPrepare(MatchedSpec spec, IReadOnlyList<Chain> chains, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var place = spec.Matched.B.Span;
        try
        {
            var singularPoints = new SingularPoints(spec, diagnostics, cancellation);
            singularPoints.CheckPlant();
            foreach (var chain in chains)
            {
                place = chain.SpanIn(spec);
                singularPoints.Check(chain);
            }

            place = chains.OrderByDescending(chain => Traversal.Nodes(chain.Links).Count).First().SpanIn(spec);
            return diagnostics.HasErrors ? null : new Surveyor(spec, chains, cancellation);
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, place, $"This is too large to examine: {limit.Message}. Simplify it.");
            return null;
        }
    }

    private static void CheckNumbers(MatchedSpec spec, Tuning tuning, LinearDesign linear, DiagnosticBag diagnostics)
    {
        var given = spec.Controller;
        if (tuning.Relax is { } relax && tuning.Delta >= tuning.Alpha * relax.Outer)
        {
            diagnostics.Report(Rules.DeltaPastWindow, given.Delta?.Span ?? given.Relax?.Span ?? given.Span,
                Say($"delta is {tuning.Delta}, which is not below alpha * relax.outer = {tuning.Alpha * relax.Outer}, ")
                + "so no input could meet the constraint where it fades out. "
                + Say($"Lower delta below alpha * relax.inner = {tuning.Alpha * relax.Inner}, or leave it out."));
        }

        double[] settings = [tuning.GammaTheta, tuning.GammaLambda, tuning.Alpha, tuning.Delta, tuning.Softmin, tuning.Relax?.Outer ?? 1];
        if (!settings.All(value => value is > 0 and <= double.MaxValue) || !(linear.RestartErrorBound <= double.MaxValue))
            diagnostics.Report(Rules.NumberOverflow, given.Span, "E or a default setting does not fit a double. Narrow the ranges, or change their units.");
    }
}
