using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>Forces that fall between the integrator's samples, and disturbances that must ease off.</summary>
public class NarrowForceTests
{
    // x passes 5.03 at 10 m/s, at 0.503 s. Each other state sums one force, whose integral is known.
    private static readonly (string Force, double Integral)[] Forces =
    [
        ("if(abs(x - 5.03) < 1e-5, 1e5, 0)", 0.2),
        ("1e4*max(0, 1 - 1e4*abs(x - 5.03))", 0.1),
        ("1e3*exp(-((x - 5.03)/1e-3)^2)", 0.1 * Math.Sqrt(Math.PI)),
        ("1e3*(tanh(1e5*(x - 5.03)) - tanh(1e5*(x - 5.031)))", 0.2),
        ("1e5/(1 + (1e5*(x - 5.03))^2)^2", 0.05 * Math.PI),
        ("1e4*(sign(x - 5.03) - sign(x - 5.0301))", 0.2),
        ("kick", 0.4),
        ("push", 0.3),
    ];

    public static TheoryData<int> Kinds => [.. Enumerable.Range(0, Forces.Length)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_narrow_force_acts_in_full(int kind)
    {
        var samples = Scenarios.Load($$"""
            name: Narrow
            sample_time: 0.05
            states: {x: {range: [-2, 20], enforce: false}, z: [-9, 9]}
            inputs: {u: [-1, 1]}
            disturbances: {kick: [0, 2e4]}
            parameters: {push: {value: 0, range: [0, 2e4]} }
            dynamics: {x: 10, z: "u + {{Forces[kind].Force}}"}
            controller: {guard: false, method: cbf}
            scenario:
              duration: 0.6
              nominal: {u: 0}
              disturbances: {kick: "if(abs(t - 0.503) < 1e-5, 2e4, 0)"}
              parameters: {push: "if(abs(t - 0.503) < 1e-5, 1.5e4, 0)"}
            """).Samples();

        Assert.Equal(
            Forces[kind].Integral, samples[^1].State[1] - (0.05 * samples[..^1].Sum(each => each.Input[0])), 1e-5);
    }

    [Fact]
    public void Dry_friction_holds_a_mass_still_until_a_narrow_kick_moves_it()
    {
        var samples = Scenarios.Load("""
            name: Sticky
            sample_time: 0.01
            states: {x: {range: [-1, 1], enforce: false}, v: {range: [-1, 1], enforce: false}, z: [-1, 1]}
            inputs: {u: [-1, 1]}
            disturbances: {kick: [0, 1e7]}
            dynamics: {x: v, v: 0.5 - sign(v) + kick, z: u}
            controller: {guard: false, method: cbf}
            scenario: {duration: 1, nominal: {u: 0}, disturbances: {kick: "if(abs(t - 0.2037) < 1e-8, 1e7, 0)"}}
            """).Samples();

        // The kick gives 0.2 m/s, which 0.5 m/s² brakes in 0.04 m.
        Assert.Equal(0, samples[20].State[0], 1e-5);
        Assert.Equal(0.04, samples[^1].State[0], 3e-5);
    }

    [Theory]
    [InlineData("bump", -0.2)]
    [InlineData("pulse", -0.292)]
    public void A_run_that_such_a_force_takes_across_is_unsafe(string name, double margin)
    {
        var run = ToolRun.Of("simulate", Repository.PathOf($"tests/cases/{name}.safe.yaml"), "--json");

        Assert.Equal((1, false), (run.ExitCode, run.Flag("safe")));
        Assert.Equal(margin, run.Number("min_margin"), 1e-6);
    }

    [Fact]
    public void The_car_ahead_may_stop_but_never_reverses()
    {
        var spec = Scenarios.Load(Repository.CaseText("lead-stops") + "controller: {guard: false}\n");
        List<Sample> samples = [];

        Campaign.Run(
            spec.CreateController, spec.CreateScenario, new() { Runs = 12, Threads = 1, OnSample = samples.Add });

        Assert.InRange(samples.Min(sample => sample.State[2]), 0, 0.001);
        Assert.InRange(samples.Max(sample => sample.State[2]), 25, 36);
        Assert.All(samples.Where(sample => sample.State[2] is > 1 and < 35),
            sample => Assert.True(sample.Disturbances[0] is -8 or 2));
    }
}
