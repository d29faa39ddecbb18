using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods.Smid;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// What the paper's methods share: model reference adaptive control (MRAC) of a matched plant, with a constraint on
/// the reference. Each method adds its own requirements and settings.
/// </summary>
internal abstract class MracMethod : IMethod
{
    public abstract ControlMethod Name { get; }

    public bool IsFromPaper => true;

    /// <summary>
    /// Whether a spec that names no method can have one of these. A fault in a gain or weight that the spec gives is
    /// no reason to choose another law: it is reported.
    /// </summary>
    public static bool Accepts(MatchedSpec spec, SharedWork work, CancellationToken cancellation)
    {
        var faults = new DiagnosticBag();
        if (ModelOf(spec, respectsLimits: true, work, faults, cancellation) is not null) return true;

        var given = spec.Controller;
        return (given.Gain ?? given.LqrStateWeight ?? given.LqrInputWeight ?? given.LyapunovWeight) is not null
            && faults.ToList().All(fault => fault.Rule != Rules.Uncontrollable);
    }

    public MethodDesign? Design(DesignContext context)
    {
        var (spec, diagnostics) = ((MatchedSpec)context.Spec, context.Diagnostics);
        var respectsLimits = !context.Choice.KeepsPaperDefaults;
        var model = ModelOf(spec, respectsLimits, context.SharedWork, diagnostics, context.Cancellation);
        var uncertainty = context.Once(found => UncertaintySize.Of(spec.Matched, found, context.Cancellation));
        var smid = context.Choice.UsesSmid ? SmidDesign.Of(spec, model?.Linear, diagnostics) : null;
        CheckRequirements(spec, diagnostics);
        if (context.Choice.Combine == Combination.Separate) NoteSoftminSettings(spec.Controller, diagnostics);
        CheckCombination(context);
        if (model is null || uncertainty is null || diagnostics.HasErrors) return null;

        var basis = context.Once(found => MracBasis.Of(context with { Diagnostics = found }, model, uncertainty));
        if (basis is null) return null;

        var needsKappa = NeedsKappa(spec.Controller);
        var proof = needsKappa || context.FullEvidence
            ? context.Once(_ => KappaProver.Prove(spec, context.Chains, context.Cancellation))
            : null;
        if (!needsKappa && proof is not null) KappaChoice.CheckUnused(spec, proof, diagnostics);
        return Complete(basis with { Smid = smid, Evidence = basis.Evidence with { Kappa = proof } }, diagnostics);
    }

    /// <summary>Whether its law can give each barrier a constraint of its own.</summary>
    protected virtual bool CanSeparate => false;

    protected virtual bool NeedsKappa(ControllerSpec given) => false;

    /// <summary>The method's own checks that need no search.</summary>
    protected virtual void CheckRequirements(MatchedSpec spec, DiagnosticBag diagnostics)
    {
    }

    protected abstract MracDesign Complete(MracBasis basis, DiagnosticBag diagnostics);

    private void CheckCombination(DesignContext context)
    {
        foreach (var function in context.Chains.Select(chain => chain.RowClassK).OfType<ClassKSpec>().Distinct())
        {
            if (context.Choice.Combine == Combination.Separate) break;
            context.Diagnostics.Report(Rules.DoubtfulClassK, function.Span,
                "The softmin has one constraint for all barriers, so this last class_k has no row to act on. "
                + "Remove it, or use method: ebsf with 'combine: separate'.");
        }

        if (CanSeparate || context.Choice.Combine == Combination.Softmin) return;
        var given = context.Spec.Controller;
        context.Diagnostics.Report(Rules.NeedsSoftmin, given.Combine?.Span ?? given.Span,
            $"The method {Name.ToString().ToLowerInvariant()} has one constraint, on the softmin of the barriers. "
            + "Leave 'combine' out, or use method: ebsf.");
    }

    private static void NoteSoftminSettings(ControllerSpec given, DiagnosticBag diagnostics)
    {
        if (given.Softmin is { } softmin) Note("softmin", softmin.Span);
        if (given.Relax is { Value: not null } relax) Note("relax", relax.Span);

        void Note(string key, SourceSpan span) => diagnostics.Report(Rules.SoftminSettingUnused, span,
            $"Each barrier has a constraint of its own, at any distance, so the law does not use '{key}', "
            + "though the default of delta follows it. Remove it, or give 'combine: softmin'.");
    }

    private static ReferenceModel? ModelOf(
        MatchedSpec spec, bool respectsLimits, SharedWork work, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        // A milder gain can leave P too ill-conditioned to compute, which is no reason to refuse the plant.
        return (respectsLimits ? Model(mild: true, new()) : null) ?? Model(mild: false, diagnostics);

        ReferenceModel? Model(bool mild, DiagnosticBag faults) =>
            work.Once(mild, faults, found => new ModelSynthesis(spec, mild, found, cancellation).Run());
    }
}
