using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

internal static class UnknownEstimates
{
    /// <summary>An estimate of the unknowns, with the corners of Θ as state that starts at their ranges.</summary>
    public static Estimate WithinRanges(ControllerFrame frame, Spec spec, Variable theta) => new(
        theta,
        frame.Module.State(
            "ThetaLow", frame.Ports.Theta, "The lower corner of Θ.", spec.Plant.Unknowns.Select(unknown => (Op)unknown.Range.Low)),
        frame.Module.State(
            "ThetaHigh", frame.Ports.Theta, "Its upper corner.", spec.Plant.Unknowns.Select(unknown => (Op)unknown.Range.High)));
}
