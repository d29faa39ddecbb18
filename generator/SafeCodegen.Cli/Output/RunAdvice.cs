using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Output;

/// <summary>What to change after a run. It goes by the first step that was not safe, and prefers the figures that the design's conditions give.</summary>
internal sealed class RunAdvice(ControllerDesign design, SimulationResult result)
{
    private const string BetweenSteps = "The constraint was met at each step before that, so hbar fell between samples or before the estimates caught up. "
        + "Try a larger delta, a shorter sample time, or SMID; and where two barriers meet, a lower softmin.";

    /// <summary>Null where nothing calls for it.</summary>
    public string? Text => result.IsSafe ? AfterSafeRun() : AfterUnsafeRun();

    private StepStatus First => result.FirstUnsafeStep?.Status ?? StepStatus.Unchanged;

    private string? AfterSafeRun() =>
        First.HasFlag(StepStatus.AssumptionBroken) && result.TruthStayedInSets ? BrokenAssumption()
        : 2 * result.StepsWith(StepStatus.Modified) > result.Steps ? FromConditions("alpha_pace")
        : null;

    private string AfterUnsafeRun()
    {
        if (!result.TruthStayedInSets) return "Widen the unknowns' ranges to hold the truth.";
        if (result.FirstUnsafeStep?.Time == 0 && First.HasFlag(StepStatus.OutsideSafeSet))
            return "The run starts outside the safe set. Start further inside or more slowly, or raise the barrier's alpha.";
        if (First.HasFlag(StepStatus.NotFinite)) return "See that every expression has a value wherever the plant goes.";
        if (First.HasFlag(StepStatus.ParameterOutOfRange)) return "Widen the ranges of the parameters and columns to hold their paths.";
        if (design.Tuning.Method is ControlMethod.Acbf or ControlMethod.Racbf)
            return "aCBF and RaCBF are for comparison: their start conditions are not checked, and they keep state ranges only where there is no barrier. Use ebsf.";
        if (First.HasFlag(StepStatus.AssumptionBroken)) return BrokenAssumption();
        if (First.HasFlag(StepStatus.Infeasible))
        {
            return FromConditions("input_limits", "grip")
                ?? "Brake earlier, with a lower controller.alpha and a lower alpha on what was crossed; or widen the input limits.";
        }

        return FromConditions("step_reach", "softmin_sampling", "learning", "grip") is { } found ? $"{found}\n{BetweenSteps}" : BetweenSteps;
    }

    private string BrokenAssumption() => design.Tuning.Method == ControlMethod.Ebsb
        ? "|e| outgrew EBSB's window, or a state left the range that kappa covers. Raise gamma, widen the range, or use method: ebsf."
        : "|e| passed its bound E. Noise does that, and so do estimates that oscillate: lower gamma.";

    /// <summary>The first of these that fails, or else the first with a note.</summary>
    private string? FromConditions(params string[] keys) => keys
        .SelectMany(key => design.Evidence.Conditions.Where(condition => condition.Key == key && condition.Verdict is (Verdict.Fails or Verdict.Note)))
        .OrderBy(condition => condition.Verdict != Verdict.Fails)
        .Select(condition => $"{condition.Finding} {condition.Advice}").FirstOrDefault();
}
