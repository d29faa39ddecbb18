using SafeCodegen.Compiler;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests;

/// <summary>Runs a spec's scenario through the simulator, without the command line.</summary>
internal static class Scenarios
{
    public static CompiledSpec Load(string text) =>
        CompiledSpec.Load(SpecCompiler.Compile(text, new() { WithScenario = true }));

    public static SimulationResult Run(this CompiledSpec spec, SimulationOptions? options = null) =>
        Simulator.Run(spec.CreateController(), spec.CreateScenario(), options);

    public static List<Sample> Samples(this CompiledSpec spec, SimulationOptions? options = null)
    {
        List<Sample> samples = [];
        spec.Run((options ?? new()) with { OnSample = samples.Add });
        return samples;
    }
}
