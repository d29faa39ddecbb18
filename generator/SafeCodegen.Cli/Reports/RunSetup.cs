using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Reports;

/// <summary>What a run was given and the controller was not told, as facts for a page.</summary>
internal static class RunSetup
{
    public static IEnumerable<(string Label, string Text)> Of(ScenarioRun run)
    {
        var (scenario, options) = (run.Scenario, run.Options);
        foreach (var (unknown, truth) in scenario.Unknowns.Zip(run.Truth))
            yield return (unknown.Name, $"{Given(truth)}, of {Given(unknown.Low)} to {Given(unknown.High)}");
        foreach (var disturbance in scenario.Disturbances)
        {
            var motion = disturbance.HasPath ? "follows its path within" : "jumps between";
            yield return (disturbance.Name, $"{motion} {Given(disturbance.Low)} and {Given(disturbance.High)}");
        }

        yield return ("Start", Named(run.Info.States, options.Start ?? scenario.Start));
        yield return ("Command", Command(run));
        yield return ("Duration", $"{Given(scenario.Duration)} s");
        if (scenario.SensorErrors.Any(error => error > 0))
        {
            yield return ("Sensor errors",
                $"{(options.Hostile ? "at" : "within")} {Named(run.Info.States, scenario.SensorErrors)}");
        }

        if (run.Loop.Delay is (var low, > 0 and var high))
            yield return ("Delay", low < high ? $"{Given(low)} to {Given(high)} s" : $"{Given(high)} s");
        if (run.Loop.Jitter > 0) yield return ("Sample jitter", $"up to {Given(run.Loop.Jitter)} s");
        var unmeasured = run.Loop.Unmeasured.Select(each => run.Info.States[each.State]).ToList();
        if (unmeasured.Count > 0) yield return ("Unmeasured", string.Join(", ", unmeasured));
        if (options.Noise is { } noise) yield return ("Noise", Named(run.Info.States, noise));
        if (run.IsRandom) yield return ("Seed", Whole(options.Seed));
    }

    private static string Command(ScenarioRun run) => run.Scenario.Drive switch
    {
        _ when run.Options.Hostile => "a hostile nominal input",
        ScenarioDrive.Track => $"a path for {string.Join(", ", run.Outputs)}",
        ScenarioDrive.Filter => "the scenario's nominal control law",
        _ => "the scenario's reference",
    };
}
