namespace SafeCodegen.Simulation;

/// <summary>The loop of any scenario.</summary>
internal static class Loops
{
    private static readonly ControlLoop Ideal = new();

    public static ControlLoop Loop(this IScenario scenario) => (scenario as ILoopScenario)?.ControlLoop ?? Ideal;

    public static double[] InitialInput(this ControlLoop loop, int inputs) =>
        loop.Actuators.Count == 0 ? new double[inputs] : [.. loop.Actuators.Select(actuator => actuator.Initial)];
}
