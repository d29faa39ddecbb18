using SafeCodegen.Compiler.Methods;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>Why a step under a backup had no plan, and what to change.</summary>
internal static class BackupAdvice
{
    public static string AfterNoPlan(ControllerDesign design, SimulationResult result, Sample step)
    {
        var (margins, after) = (result.Approaches, $"{Short(step.Blocked?.After)} s into the horizon");
        var (cause, remedy) = step.Blocked?.By switch
        {
            null => ("no plan covered the step", "See that parameters and rows keep to their 'error' and 'drift'."),
            var by when by < margins.Count => (
                $"the backup could not be proved to keep {margins[by.Value].Name}, {after}",
                "Give a law that gets out of trouble sooner, and then stays out of it."),
            var by when by == margins.Count => (
                $"the sets grew past enclosing, {after}",
                "Give a calmer law or a shorter horizon, or narrow the unknowns and disturbances."),
            _ => ("no one input kept all margins at once", "Give a law that leaves more room to each barrier."),
        };
        var start = design.Spec.States.All(state => state.IsMeasured)
            ? " Or start further inside, or more slowly."
            : " Or start further inside or more slowly, or narrow each 'initial'.";
        return $"There, {cause}. {remedy}{(step.Time == 0 ? start : " 'check' tries the law from across the ranges.")}";
    }
}
