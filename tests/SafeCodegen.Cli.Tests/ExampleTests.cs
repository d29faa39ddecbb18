using System.Text.RegularExpressions;
using SafeCodegen.Simulation;
using static SafeCodegen.Cli.Tests.Scenarios;

namespace SafeCodegen.Cli.Tests;

public class ExampleTests
{
    public static TheoryData<string> EquationSpecs => ["pillar-equations", "pendulum", "cruise", "moving-obstacles"];

    [Theory]
    [MemberData(nameof(EquationSpecs))]
    public void An_example_builds_without_warnings_and_is_safe_on_200_plants(string name)
    {
        var run = ToolRun.Of("stress", Repository.SpecPath(name), "--runs", "200", "--json");

        Assert.Equal((0, "", 200, 0), (run.ExitCode, run.Error, run.Number("runs"), run.Number("violations")));
    }

    [Theory]
    [MemberData(nameof(EquationSpecs))]
    public void An_example_presses_on_its_barrier_and_would_cross_it_unfiltered(string name)
    {
        const string BarriersAndTheirPaths = @"(?m)^(barriers:\n( .*\n)+|  parameters:\n(    .*\n)+)";
        var filtered = Load(Repository.SpecText(name));
        var (controller, scenario) = (filtered.CreateController(), filtered.CreateScenario());
        var unfiltered = Load(Regex.Replace(Repository.SpecText(name), BarriersAndTheirPaths, ""));
        var margins = new double[controller.Info.Margins.Count];

        var deepest = unfiltered.Samples().Min(sample =>
        {
            scenario.Move(sample.Time, controller);
            controller.MarginsAt([.. sample.State], margins);
            return margins.Take(controller.Info.BarrierCount).Min();
        });

        Assert.True(deepest < -0.1, $"Unfiltered, the least margin is {deepest}.");
        Assert.InRange(Simulator.Run(controller, scenario).MinMargin, 0, -deepest / 2);
    }

    [Fact]
    public void The_pendulum_is_short_enough_for_a_first_example() => Assert.InRange(File.ReadLines(Repository.SpecPath("pendulum")).Count(), 1, 24);

    [Fact]
    public void The_pillar_as_equations_runs_as_its_matrices_do()
    {
        var matrices = Load(Repository.SpecText("pillar-mass").Edit("plain", "damped")).Samples();
        var equations = Load(Repository.SpecText("pillar-equations")).Samples();

        Assert.Equal((3000, 3000), (matrices.Count, equations.Count));
        Assert.All(matrices.SelectMany(Figures).Zip(equations.SelectMany(Figures)), pair => Assert.Equal(pair.First, pair.Second, 1e-6));

        static IEnumerable<double> Figures(Sample sample) =>
        [
            .. sample.State, .. sample.Input,
            .. sample.Theta.Concat(sample.Lambda).SelectMany(each => new[] { each.Value, each.Low, each.High }),
        ];
    }

    [Fact]
    public void A_pillar_that_drifts_over_the_set_point_is_dodged()
    {
        var drifting = Load(Repository.SpecText("pillar-equations").Edit("(x - 2)^2", "(x - px)^2").Split("scenario:")[0] + """
            parameters:
              px: {value: -2, range: [-3, 8], rate: drift}
              drift: {value: 0.3, range: [-0.5, 0.5]}
            scenario:
              duration: 30
              start: {x: 2, y: 1.8}
              truth: {k: 1, b: 0.9, m: 1.1}
              track: {x: 2, y: 1.8}
              parameters: {px: -2 + 0.3*t, drift: 0.3}
            """);
        var samples = drifting.Samples();

        Assert.InRange(drifting.Run().MinMargin, 0, 0.5);
        Assert.All(samples, sample => Assert.True(double.Hypot(sample.State[0] + 2 - (0.3 * sample.Time), sample.State[1] - 2) >= 1));
        Assert.Equal(0, double.Hypot(samples[^1].State[0] - 2, samples[^1].State[1] - 1.8), 0.05);
    }
}
