using SafeCodegen.Compiler.Advice;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

/// <summary>The design stage: a spec in; its chains, its method's design and the conditions out.</summary>
public static class Designer
{
    private static readonly Rule[] FollowDefaults =
        [Rules.KappaLoose, Rules.KappaUnproved, Rules.ConditionFails, Rules.StartOutsideSafeSet, Rules.TooFastForSampling];

    /// <summary>Null where there are errors. After an error, only the checks that need no search are run.</summary>
    public static ControllerDesign? Design(
        Spec spec, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation = default)
    {
        var design = DesignFitted(new SharedWork(spec), options, diagnostics, cancellation);
        if (design is { Choice.GuardIsUnasked: true }) LowerWarningsFromDefaults(design, options, diagnostics, cancellation);
        if (options.FullEvidence && design is { Choice.IsMatchedByDefault: true }
            && spec.Controller.Implied.NoteOnDefaultMethod is { } note)
        {
            diagnostics.Report(Rules.DefaultsFollowKeys, note.Span, note.Value);
        }

        return design;
    }

    /// <summary>The same spec under other options, without proving again what the design has proved.</summary>
    public static ControllerDesign? Vary(ControllerDesign design, CompileOptions options, DiagnosticBag diagnostics) =>
        DesignFitted(design.SharedWork!, options, diagnostics, CancellationToken.None);

    /// <summary>
    /// Fitted chains rest on the guard, so a design that loses it gets the plain ones. Nor may they bring a warning that
    /// the plain ones do not, as projects treat warnings as errors.
    /// </summary>
    private static ControllerDesign? DesignFitted(
        SharedWork work, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        if (diagnostics.HasErrors) return Design(work, options, diagnostics, cancellation, keepsPlainChains: true);

        var found = new DiagnosticBag();
        var design = Design(work, options, found, cancellation);
        if (design is { Spec.Fitted.Count: > 0, IsGuarded: false })
            return Design(work, options, diagnostics, cancellation, keepsPlainChains: true);
        if (design is { Spec.Fitted.Count: > 0 })
        {
            LowerWarningsNotIn(found, [.. FollowDefaults, Rules.CannotHold], plain =>
                Design(work, options with { FullEvidence = false }, plain, cancellation, keepsPlainChains: true));
        }

        foreach (var (rule, span, message) in found.ToList()) diagnostics.Report(rule, span, message);
        return design;
    }

    private static ControllerDesign? Design(
        SharedWork work,
        CompileOptions options,
        DiagnosticBag diagnostics,
        CancellationToken cancellation,
        bool keepsPlainChains = false)
    {
        var choice = MethodChoice.Of(work.Spec, options.Method, options.Smid,
            suitsPaper: () => Match().Spec is { } matched && MracMethod.Accepts(matched, work, cancellation));
        choice = choice with { KeepsPlainChains = keepsPlainChains };
        var method = MethodTable.Of(choice.Method);
        if (!SetGuardDesigner.Accepts(work.Spec, method.IsFromPaper, diagnostics)) return null;
        if (!ActuatorChecks.Accepts(work.Spec, method.IsFromPaper, diagnostics)) return null;
        var hasChains = work.Spec.Backup is null;
        if ((method.IsFromPaper ? Match().Spec : BareMargins.WithAffineStandIn(work.Spec)) is not { } written)
        {
            Match().Report(diagnostics);
            return null;
        }

        var examines = !diagnostics.HasErrors;
        var spec = choice.KeepsPaperDefaults || !hasChains ? written : work.Once(choice.ChainStyle, diagnostics, _ =>
            new AlikeBarriers(written, choice.SplitsPieces, cancellation).ChooseAlphas(folded =>
                DefaultAlphas.Fill(folded, Chains(folded, choice, new(), cancellation), choice.FitsChains, cancellation)));
        var chains = work.Once(choice.ChainStyle, diagnostics, found =>
        {
            var made = hasChains ? Chains(spec, choice, found, cancellation) : BareMargins.Of(spec, found);
            if (examines && !found.HasErrors) FindSingularPoints(spec, hasChains ? made : [], found, cancellation);
            return made;
        });

        var context = new DesignContext(spec, chains, choice, options.FullEvidence, work, diagnostics, cancellation);
        if (method.Design(context) is not { } law) return null;

        var stepChains = !hasChains ? chains : work.Once((choice.ChainStyle, nameof(AlikeBarriers)), diagnostics,
            _ => new AlikeBarriers(spec, choice.SplitsPieces, cancellation).Fold(chains));
        spec = TrackedOutputs.Complete(spec, law.Outputs, diagnostics);
        var design = new ControllerDesign(spec, chains, choice, law) { SharedWork = work, StepChains = stepChains };
        var conditions = new ConditionList(spec, diagnostics);
        law.Check(design, conditions);
        if (choice.IsGuarded && !diagnostics.HasErrors)
        {
            var request = new GuardRequest(
                spec, stepChains, choice.GuardIsUnasked, options.FullEvidence, diagnostics, cancellation);
            if (options.ReportsContradictions) request = request with { ReportsContradictions = true };
            design = design with { Guard = GuardDesigner.Design(request, conditions) };
            if (design.IsGuarded && choice is { FitsChains: true, UsesSmid: false } && !spec.UsesObserver)
                design = design with { Smoothing = Smoothing.GainsFor(spec, stepChains, law.ConstraintRate ?? 0, cancellation) };
        }

        if (hasChains) Advisor.Check(design, conditions, cancellation);
        if (options.FullEvidence && !diagnostics.HasErrors && design.Guard?.Sets is null)
            design = design with { Room = Advisor.Survey(design, conditions, cancellation) };
        return diagnostics.HasErrors ? null : design with { Conditions = conditions.All };

        MatchResult Match() => work.Once(nameof(Match), diagnostics, _ => Matcher.Find(work.Spec, cancellation));
    }

    /// <summary>
    /// Projects treat warnings as errors, so a spec that builds cleanly with the published defaults must not stop
    /// building because it gets fitted ones.
    /// </summary>
    private static void LowerWarningsFromDefaults(
        ControllerDesign design, CompileOptions options, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var published = options with { Method = design.Choice.Method, FullEvidence = false };
        LowerWarningsNotIn(diagnostics, FollowDefaults, found => Design(design.SharedWork!, published, found, cancellation));
    }

    /// <summary>Makes notes of those of these warnings that another design does not get.</summary>
    private static void LowerWarningsNotIn(DiagnosticBag diagnostics, Rule[] rules, Action<DiagnosticBag> designOther)
    {
        var warnings = diagnostics.ToList().Select(found => found.Rule).Intersect(rules).ToList();
        if (warnings.Count == 0) return;

        var other = new DiagnosticBag();
        designOther(other);
        if (other.HasErrors) return;
        foreach (var warning in warnings.Except(other.ToList().Select(found => found.Rule)))
            diagnostics.Lower(warning, Rules.DoubtFromDefaults);
    }

    private static IReadOnlyList<Chain> Chains(
        Spec spec, MethodChoice choice, DiagnosticBag diagnostics, CancellationToken cancellation) =>
        new ChainBuilder(spec, diagnostics, cancellation) { SplitsPieces = choice.SplitsPieces }.Build();

    private static void FindSingularPoints(
        Spec spec, IReadOnlyList<Chain> chains, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var place = spec.Plant.Span;
        try
        {
            var singularPoints = new SingularPoints(spec, diagnostics, cancellation);
            singularPoints.CheckPlant();
            foreach (var chain in chains)
            {
                place = chain.SpanIn(spec);
                singularPoints.Check(chain);
            }
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, place, $"This is too large to examine: {limit.Message}. Simplify it.");
        }
    }
}
