using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Advice;

/// <summary>What a report asks of the compiler about a guard that works on sets.</summary>
public static class SetAdvice
{
    private const long WitnessWork = 15_000_000;

    /// <summary>For chains. No proof for all time is tried, but a witness is a matter of the limits alone.</summary>
    public static Condition ForAllTime(ControllerDesign design)
    {
        const string Key = "for_all_time", Title = "no step can be unproved";
        var spec = design.Spec;
        var budget = new WorkBudget(WitnessWork, CancellationToken.None);
        var guard = new GuardDesign(spec, design.StepChains, StartSet.Measured(spec), HoldTiming.OneSample(spec),
            CancellationToken.None);
        if (new WitnessSearch(guard, budget).Run() is not { } witness)
        {
            return new(Key, Title, Verdict.Unknown, Basis.Searched,
                "No proof for all time is tried for a guard that works on sets. "
                + "No state was found that the limits cannot hold.",
                "Each step still proves itself. Look for unproved steps with stress --hostile.");
        }

        design.Guard!.Witness = witness;
        var advice = new WitnessAdvice(spec, witness);
        var verdict = witness.Chain.Barrier is not null || advice.IsStructural ? Verdict.Fails : Verdict.Note;
        return new(Key, Title, verdict, Basis.Computed, advice.Finding, advice.Remedy);
    }

    /// <summary>The parameters at a scenario's first instant.</summary>
    public static double[] ParametersAtStart(ScenarioSpec scenario) => ScenarioStart.ParametersOf(scenario);

    /// <summary>A sentence that drafts a backup.</summary>
    public static string SuggestBackup(Spec spec) => BackupSuggestion.For(spec);
}
