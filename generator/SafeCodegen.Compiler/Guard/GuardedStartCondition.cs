using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Under the guard, a start that is safe for the scenario's plant must also be seen to be safe.</summary>
internal static class GuardedStartCondition
{
    private const string Key = "start";

    /// <summary>Whether the guard can prove the scenario's start. Null where there is no scenario.</summary>
    public static bool? Check(GuardDesign design, ConditionList conditions)
    {
        if (design.Spec.Scenario is not { } scenario) return null;
        var test = new StartTest(design);
        var doubt = test.FirstDoubt(scenario, errors: 1);
        var found = conditions.All.FirstOrDefault(condition => condition.Key == Key);
        if (found?.Verdict != Verdict.Holds) return doubt is null;

        if (doubt is not null)
        {
            var finding = Say($"The first step will be Unproved: at the start, {Subject(doubt)} may be {doubt.Least}")
                + $"{Causes(design)}.";
            var advice = "Start further inside or more slowly"
                + (doubt.Link > 1 ? ", or raise the barrier's alpha." : ".");
            conditions.Remove(found);
            conditions.Add(
                found with { Verdict = Verdict.Fails, Finding = finding, Advice = advice },
                scenario.Start.Span,
                Rules.StartOutsideSafeSet);
        }
        else if (test.FirstDoubt(scenario, errors: 2) is { } nearly)
        {
            var finding = "The first step is Unproved if the sensors read towards the boundary: "
                + $"at the start, {Subject(nearly)} is within twice their error of 0.";
            conditions.Remove(found);
            conditions.Add(
                found with { Verdict = Verdict.Note, Finding = finding, Advice = "Start further inside." },
                scenario.Start.Span);
        }

        return doubt is null;
    }

    private static string Subject(StartDoubt doubt) =>
        doubt.Link == 1 ? $"'{doubt.Barrier}'" : Say($"link {doubt.Link} of '{doubt.Barrier}'");

    private static string Causes(GuardDesign design) =>
        (design.Spec.States.Any(state => state.Error?.Value > 0), design.Spec.Plant.Unknowns.Count > 0) switch
        {
            (true, true) => " for some sensor error and value of the unknowns",
            (true, false) => " for some sensor error",
            (false, true) => " for some value of the unknowns",
            _ => ", with rounding counted against it",
        };
}
