using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli;

/// <summary>A controller and a scenario of their own, and the options to run them with.</summary>
internal sealed class ScenarioRun(CompiledSpec compiled, SimulationOptions options)
{
    public ControllerDesign Design => compiled.Design;

    public SimulationOptions Options => options;

    /// <summary>In a comparison, the spec's own design where no variant is the same.</summary>
    public bool IsAsWritten { get; init; }

    public ISafeController Controller { get; } = compiled.CreateController();

    public IDetailedScenario Scenario { get; } = compiled.CreateScenario();

    public ControlLoop Loop => ((ILoopScenario)Scenario).ControlLoop;

    public ControllerInfo Info => Controller.Info;

    public IReadOnlyList<double> Truth => options.Truth ?? [.. Scenario.Unknowns.Select(unknown => unknown.Truth)];

    /// <summary>The names of what follows a path in this run.</summary>
    public IReadOnlyList<string> Outputs =>
        options.Hostile ? [] : [.. Design.Spec.Scenario!.Track.Value.Select(path => path.Name)];

    /// <summary>Whether the command is a nominal input, and not a reference.</summary>
    public bool Filters => options.Hostile || Scenario.Drive == ScenarioDrive.Filter;

    /// <summary>Whether the seed matters.</summary>
    public bool IsRandom =>
        options.Hostile || options.Noise is not null || Scenario.SensorErrors.Any(error => error > 0)
        || Scenario.Disturbances.Any(disturbance => !disturbance.HasPath)
        || Loop.Delay.Low < Loop.Delay.High || Loop.Jitter > 0 || Loop.UncertainValues.Count > 0
        || Loop.UnknownDrifts.Any(drift => drift > 0);

    public RunSummary Simulate(Action<Sample>? onSample = null)
    {
        var result = Simulator.Run(Controller, Scenario, options with { OnSample = onSample });
        return new(Info, result, new(Design, options, result), HasNoise: options.Noise is not null, IsAsWritten)
        {
            HasBackup = Controller is IBackupController,
        };
    }
}
