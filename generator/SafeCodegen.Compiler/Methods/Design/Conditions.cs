using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Checks what the design's method assumes, and reports what fails.</summary>
internal sealed class Conditions(ControllerDesign design, DiagnosticBag diagnostics)
{
    private readonly List<Condition> _found = [];

    private MatchedSpec Spec => design.Spec;

    private ControllerSpec Given => design.Spec.Controller;

    private Tuning Tuning => design.Tuning;

    private SafeSetSurvey Survey => design.Evidence.SafeSet;

    public IReadOnlyList<Condition> Check()
    {
        SafeSetHasStates();
        if (Tuning.Method is not (ControlMethod.Acbf or ControlMethod.Racbf))
        {
            if (Tuning.Relax is { } relax && Tuning.Delta < Tuning.Alpha * relax.Outer) StandoffInsideWindow(relax);
            GripInsideWindow();
            ScalesSuitSampling();
        }

        if (Tuning is { Method: ControlMethod.Ebsb, Kappa: { } kappa }) ErrorFitsBuffer(kappa);
        if (Tuning.Window is { } window && Survey.Peak is { } peak) WindowFitsSet(window, peak.Value);
        AlphasSuitThePlant();
        if (Spec.Scenario is { } scenario) StartIsSafe(scenario);
        if (Tuning.Method != ControlMethod.Acbf) AlphaSuitsSampling();
        GainSuitsSampling();
        if (Tuning.Method != ControlMethod.Ideal) AdaptationSuitsSampling();
        if (Tuning.Method != ControlMethod.Ideal && LearningSpeed.Check(design) is { } learning) Add(learning, Rules.ConditionFails, null);
        return _found;
    }

    private static Verdict HoldsIf(bool holds, Verdict otherwise = Verdict.Fails) => holds ? Verdict.Holds : otherwise;

    private void SafeSetHasStates()
    {
        var condition = new Condition("safe_set", "the safe set is not empty", Verdict.Unknown, Basis.Searched,
            "No safe state was found inside the ranges, though the set was not proved empty.",
            "Check the directions of the inequalities and the ranges, or raise softmin.");
        if (Survey.Peak is { } peak)
            condition = condition with { Verdict = Verdict.Holds, Basis = Basis.Computed, Finding = Say($"h̄ reaches {peak.Value}.") };
        Add(condition, Rules.ConditionFails, design.Chains[0].SpanIn(Spec), reportsUnknown: true);
    }

    private void StandoffInsideWindow(Relaxation relax) => Add(
        new("delta", "delta < alpha * inner", HoldsIf(Tuning.Delta < Tuning.Alpha * relax.Inner), Basis.Computed,
            Say($"delta is {Tuning.Delta}, and alpha * relax.inner is {Tuning.Alpha * relax.Inner}."), "Lower delta below that, or raise relax.inner."),
        Rules.ConditionFails, Given.Delta?.Span ?? Given.Relax?.Span);

    private void GripInsideWindow()
    {
        var grip = new GripCondition(design);
        Add(grip.Check(), Rules.ConditionFails, grip.Span, reportsUnknown: grip.IsLostInsideBand);
    }

    private void ErrorFitsBuffer(double kappa)
    {
        if (Tuning.Relax is not { } relax) return;
        var (allowed, bound) = ((relax.Outer - relax.Inner) / kappa, design.Linear.ErrorBound);
        Add(new("error_window", "kappa * |e| + inner < outer", HoldsIf(bound < allowed, Verdict.Note), Basis.Computed,
            Say($"EBSB's window allows |e| up to {allowed}, and the bound E is {bound}."),
            "E is loose: see that a simulation's largest |e| stays below the first figure. If it does not, raise gamma or relax.outer."),
            Rules.ConditionFails, Given.Relax?.Span);
    }

    private void WindowFitsSet(Expr window, double peak)
    {
        var isTooWide = Width(0) >= peak;
        var width = Width(isTooWide ? 0 : design.Linear.ErrorBound);
        var verdict = HoldsIf(width < peak, isTooWide ? Verdict.Fails : Verdict.Note);
        Add(new("window", "window(E) < largest h̄", verdict, width < peak ? Basis.Computed : Basis.Searched,
            Say($"EBSF's window is {width} wide at |e| = {(isTooWide ? "0" : "E")}, and the largest h̄ found is {peak}."),
            isTooWide ? "Lower delta or window." : "E is loose, and a wide window only makes the filter cautious. To narrow it, raise gamma or lower window."),
            Rules.ConditionFails, Given.Window?.Span);

        double Width(double error) => Math.Max(window.Evaluate(_ => error), 2 * Tuning.Delta / (3 * Tuning.Alpha));
    }

    private void ScalesSuitSampling()
    {
        if (Survey.Peak is not { } peak) return;
        var scales = new ScaleConditions(design);
        var inBand = scales.StepStaysInBand(peak.Value);
        Add(inBand, Rules.BadlyScaled, scales.Fastest.SpanIn(Spec));

        // Rescaling changes what the softmin should be, so one thing at a time.
        if (inBand.Verdict != Verdict.Fails && design.Chains is not [{ Barrier.Table: null }])
            Add(scales.SoftminBlends(), Rules.BadlyScaled, Given.Softmin?.Span ?? scales.Fastest.SpanIn(Spec));
    }

    private void AlphasSuitThePlant()
    {
        var alphas = new AlphaConditions(design);
        if (Spec.HasInputLimits)
        {
            var (braking, span) = alphas.InputsCanBrake();
            Add(braking, Rules.ConditionFails, span);
        }

        if (alphas.ChainsKeepPace() is { } pace) Add(pace.Condition, Rules.ConditionFails, pace.Span);
    }

    private void StartIsSafe(ScenarioSpec scenario)
    {
        var (fault, height) = ScenarioStart.Examine(design, scenario);
        var needed = Tuning.Method == ControlMethod.Ebsb ? Tuning.Delta / Tuning.Alpha : 0;
        fault ??= height >= needed ? null : Say($"The scenario starts at h̄ = {height}, and the guarantee needs at least {needed}.");
        Add(new("start", "the start is safe", HoldsIf(fault is null), Basis.Computed, fault ?? Say($"Every link holds at the start, and h̄ is {height}."),
            "Start further inside or more slowly, or raise the barrier's alpha or softmin."),
            Rules.StartOutsideSafeSet, scenario.Start.Span);
    }

    private void AlphaSuitsSampling()
    {
        var (alpha, span) = design.Chains.Where(chain => chain.RelativeDegree > 1)
            .Select(chain => chain.AlphaIn(Spec))
            .Select(written => (Rate: written.Value.Max(rate => rate.Value), Span: (SourceSpan?)written.Span))
            .Prepend((Rate: Tuning.Alpha, Given.Alpha?.Span)).OrderByDescending(candidate => candidate.Rate).First();
        var share = alpha * Spec.SampleTime.Value;
        Add(new("alpha_sampling", "alpha suits the sample time", HoldsIf(share <= 1), Basis.Estimated, Say($"The largest alpha * sample_time is {share}."),
            Say($"Above 1, one held step can cross the boundary. Give an alpha of at most {Digits.Nearest(0.2 / Spec.SampleTime.Value, 2)}, or sample faster.")),
            Rules.TooFastForSampling, span);
    }

    private void GainSuitsSampling()
    {
        var linear = design.Linear;
        var growth = Dense.SpectralRadius(linear.HeldA.ToDense() + (linear.HeldB.ToDense() * linear.K.ToDense()));
        Add(new("gain_sampling", "K suits the sample time", HoldsIf(growth < 1 + 1e-12), Basis.Computed,
            Say($"The sampled reference model's largest pole has size {growth}."),
            "From 1 on it is unstable. Sample faster, or lower the gain."),
            Rules.TooFastForSampling, (Given.Gain ?? Given.LqrStateWeight)?.Span ?? Spec.SampleTime.Span);
    }

    private void AdaptationSuitsSampling()
    {
        // Ranges are usually far wider than a run's motion, so only a rate that is too fast nearly everywhere is a fault.
        var load = design.Evidence.Adaptation!;
        var share = load.ShareOverloaded(Tuning);
        Add(new("gamma_sampling", "gamma suits the sample time", share > 0.97 ? Verdict.Fails : HoldsIf(share <= 0.5, Verdict.Note), Basis.Estimated,
            Say($"The estimates would oscillate in {Math.Round(100 * share)}% of the ranges, where F and the input are largest."),
            "If a simulation shows that, lower gamma, leave it out, or sample faster."),
            Rules.TooFastForSampling, (Given.GammaTheta ?? Given.GammaLambda)?.Span);
    }

    private void Add(Condition condition, Rule failure, SourceSpan? span, bool reportsUnknown = false)
    {
        _found.Add(condition.Verdict == Verdict.Holds ? condition with { Advice = null } : condition);
        if (condition.Verdict == Verdict.Holds || (condition.Verdict == Verdict.Unknown && !reportsUnknown)) return;
        diagnostics.Report(condition.Verdict == Verdict.Note ? Rules.ConditionNote : failure, span ?? Given.Span, $"{condition.Finding} {condition.Advice}");
    }
}
