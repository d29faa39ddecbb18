using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Ebsb;
using SafeCodegen.Compiler.Methods.Mrac;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Output;

/// <summary>
/// Which of the assumptions that share <see cref="StepStatus.AssumptionBroken"/> raised it first in a run.
/// </summary>
internal sealed record BrokenAssumption(string Finding, string Remedy)
{
    public const string DeclareNoise = "The spec does not allow for this noise. Give each measured state an 'error', "
        + "the most that its measurement can be off; simulate then draws errors within it, with no --noise.";

    private static readonly BrokenAssumption LongSample = new(
        "the sample was too long for a law in continuous time: "
            + "the controller's own model expected it to cross a barrier",
        "Set controller.guard to true, which proves each sample; or sample faster, or limit the inputs.");

    /// <summary>Null where no step had the flag.</summary>
    public static BrokenAssumption? Of(ControllerDesign design, SimulationOptions options, SimulationResult result)
    {
        if (result.FirstStepWith(StepStatus.AssumptionBroken) is not { } step) return null;
        var ofLaw = design.Law is MracDesign law ? OfEbsb(law as EbsbDesign, step) ?? OfErrorBound(law, step) : null;
        var found = ofLaw ?? (design.IsGuarded ? Contradiction(options) : LongSample);
        return found with { Finding = $"at {Short(step.Time)} s, {found.Finding}" };
    }

    public static BrokenAssumption Contradiction(SimulationOptions options) => new(
        "the last two measurements fit no plant within the spec's ranges and sensor errors",
        options.Noise is not null
            ? DeclareNoise
            : "The guard takes each parameter of the dynamics to stand still or move at its rate during a sample. "
                + "Give one that moves a 'rate', or make it a disturbance.");

    private static BrokenAssumption? OfErrorBound(MracDesign law, Sample step) =>
        law is { Adapts: true, Linear.ErrorBound: > 0 } && step.ErrorNorm > law.Linear.ErrorBound
        ? new($"{Error(step)} was past its bound E = {Short(law.Linear.ErrorBound)}",
            "Noise and disturbances do that, and so do estimates that oscillate: lower gamma.")
        : null;

    private static BrokenAssumption? OfEbsb(EbsbDesign? law, Sample step)
    {
        if (law is not { Kappa: { } kappa }) return null;
        if (law.Band is { } band && (band.Outer - band.Inner) / kappa is var most && step.ErrorNorm >= most)
        {
            return new($"{Error(step)} was past the {Short(most)} that EBSB's relaxation window allows",
                "Raise gamma or relax.outer, or use method: ebsf.");
        }

        return law.Spec.States.FirstOrDefault(state => !state.Enforce && MayBeOutside(state)) is { } outside
            ? new($"{outside.Name} or its reference model was outside the range over which kappa is proved",
                "Widen that range, enforce it, or use method: ebsf.")
            : null;

        bool MayBeOutside(StateSpec state) =>
            step.State[state.Symbol.Index] is var value
            && !(state.Range.Contains(value - step.ErrorNorm) && state.Range.Contains(value + step.ErrorNorm));
    }

    private static string Error(Sample step) =>
        $"the distance from the reference model, |e| = {Short(step.ErrorNorm)},";
}
