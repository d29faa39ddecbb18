using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Every guarantee needs the plant to start inside the safe set.</summary>
internal static class StartCondition
{
    /// <param name="softmin">μ, for a law whose safe set is that of the softmin.</param>
    /// <param name="needed">The least h̄ that the law's guarantee needs.</param>
    public static void Check(
        ControllerDesign design, ConditionList conditions, double softmin = double.PositiveInfinity, double needed = 0)
    {
        if (design.Spec.Scenario is not { } scenario) return;

        var start = ScenarioStart.Of(design.Chains, scenario);
        var height = start.Height(softmin);
        var fault = start.Fault ?? (height >= needed
            ? null
            : Say($"The scenario starts at h̄ = {height}, and the guarantee needs at least {needed}."));
        var settings = double.IsInfinity(softmin) ? "alpha" : "alpha or softmin";
        var condition = new Condition("start", "the start is safe", ConditionList.HoldsIf(fault is null), Basis.Computed,
            fault ?? Say($"Every link holds at the start, and h̄ is {height}."),
            $"Start further inside or more slowly, or raise the barrier's {settings}.");
        conditions.Add(condition, scenario.Start.Span, Rules.StartOutsideSafeSet);
    }
}
