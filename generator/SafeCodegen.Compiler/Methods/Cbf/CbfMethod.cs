using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// A quadratic program with a row for each control barrier function, on estimates from a Kalman filter.
/// </summary>
internal sealed class CbfMethod : IMethod
{
    public ControlMethod Name => ControlMethod.Cbf;

    public bool IsFromPaper => false;

    public MethodDesign? Design(DesignContext context)
    {
        var (spec, diagnostics) = (context.Spec, context.Diagnostics);
        ReportUnusedSettings(spec, context.Choice.IsNamed, diagnostics);
        if (spec.Backup is not null) ReportUnusedAlphas(spec, diagnostics);
        var tracking = Linearizer.Find(spec, diagnostics, context.Cancellation);
        if (tracking is null || diagnostics.HasErrors) return null;
        if (EmptinessProof.Holds(spec, context.Chains, null, context.Cancellation))
        {
            diagnostics.Report(Rules.SafeSetEmpty, context.Chains[0].SpanIn(spec), EmptinessProof.Finding);
            return null;
        }

        var units = PlantScales.InputUnits(spec);
        var alpha = SlewPace.RowAlpha(spec);
        var loops = tracking.Outputs.Select(output => OutputLoop.For(output, spec, units));
        return new CbfDesign(alpha, units, tracking, [.. loops]) { HasBackup = spec.Backup is not null };
    }

    private static void ReportUnusedAlphas(Spec spec, DiagnosticBag diagnostics)
    {
        SourceSpan?[] places =
        [
            spec.Controller.Alpha?.Span,
            .. spec.Barriers.Select(barrier => barrier.ClassK?.Span ?? (barrier.AlphaIsGiven ? barrier.Alpha.Span : null)),
            .. spec.States.Select(state => state.ClassK?.Span ?? (state.AlphaIsGiven ? state.Alpha.Span : null)),
        ];
        foreach (var place in places.OfType<SourceSpan>().Distinct())
            diagnostics.Report(Rules.UnusedSetting, place, "With a backup there are no chains, so no 'alpha' or 'class_k'. Remove it.");
    }

    private static void ReportUnusedSettings(Spec spec, bool isNamed, DiagnosticBag diagnostics)
    {
        var given = spec.Controller;
        (string Key, SourceSpan? Span)[] settings =
        [
            ("K", given.Gain?.Span),
            ("lqr", (given.LqrStateWeight ?? given.LqrInputWeight)?.Span),
            ("Q", given.LyapunovWeight?.Span),
            ("gamma", (given.GammaTheta ?? given.GammaLambda)?.Span),
            ("gamma_safety", given.GammaSafety?.Span),
            ("delta", given.Delta?.Span),
            ("softmin", given.Softmin?.Span),
            ("kappa", given.Kappa?.Span),
            ("window", given.Window?.Span),
            ("relax", given.Relax?.Span),
            ("sampling", given.Sampling is null ? null : given.Span),
            ("smid", given.Smid?.Span),
            ("combine", given.Combine is { Value: Combination.Softmin } softmin ? softmin.Span : null),
        ];
        var why = isNamed ? "" : ", which this plant gets as the paper's methods do not fit it,";
        foreach (var (key, span) in settings.Where(setting => setting.Span is not null))
            diagnostics.Report(Rules.UnusedSetting, span!.Value, $"Method cbf{why} does not use '{key}'. Remove it.");
    }
}
