using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Simulation;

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
        var guarded = Load(Repository.SpecText(name));
        var (controller, scenario) = (guarded.CreateController(), guarded.CreateScenario());
        var unguarded = Load(Regex.Replace(Repository.SpecText(name), @"^(barriers:\n( .*\n)+|  parameters:\n(    .*\n)+)", "", RegexOptions.Multiline));
        var margins = new double[controller.Info.Margins.Count];

        var deepest = Samples(unguarded).Min(sample =>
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
        var (matrices, equations) = (Samples(Load(Repository.SpecText("pillar-mass").Edit("plain", "damped"))), Samples(Load(Repository.SpecText("pillar-equations"))));

        Assert.Equal((3000, 3000), (matrices.Count, equations.Count));
        Assert.All(matrices.SelectMany(Figures).Zip(equations.SelectMany(Figures)), pair => Assert.Equal(pair.First, pair.Second, 1e-6));

        static IEnumerable<double> Figures(Sample sample) =>
            [.. sample.State, .. sample.Input, .. sample.Theta.Concat(sample.Lambda).SelectMany(estimate => new[] { estimate.Value, estimate.Low, estimate.High })];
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
        var samples = Samples(drifting);

        Assert.InRange(Simulator.Run(drifting.CreateController(), drifting.CreateScenario()).MinMargin, 0, 0.5);
        Assert.All(samples, sample => Assert.True(double.Hypot(sample.State[0] + 2 - (0.3 * sample.Time), sample.State[1] - 2) >= 1));
        Assert.Equal(0, double.Hypot(samples[^1].State[0] - 2, samples[^1].State[1] - 1.8), 0.05);
    }

    private static CompiledSpec Load(string text) => CompiledSpec.Load(SpecCompiler.Compile(text, new() { WithScenario = true }));

    private static List<Sample> Samples(CompiledSpec spec)
    {
        List<Sample> samples = [];
        Simulator.Run(spec.CreateController(), spec.CreateScenario(), new() { OnSample = samples.Add });
        return samples;
    }
}
