using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests.Guard;

public class GuardStatusTests
{
    /// <summary>
    /// Its sensor is so poor that a state near the wall cannot be seen to be safe, and only the last step's proof can
    /// say so.
    /// </summary>
    private const string Blurred = """
        name: Blurred
        sample_time: 0.1
        states: {x: {range: [-3, 3], enforce: false, error: 0.1}, y: {range: [-3, 3], enforce: false}}
        inputs: {u: [-2, 2], s: [-2, 2]}
        parameters: {wall: {value: 1, range: [0, 2], rate: speed}, speed: {value: 0, range: [-1, 1]}, other: [0, 1]}
        dynamics: {x: u, y: s}
        barriers:
          ahead: x <= wall
          behind: {keep: x >= edge, each: [{edge: -1}, {edge: -2}]}
        controller: {method: cbf}
        """;

    public static TheoryData<string> GuardedExamples =>
        ["swing", "convoy", "spindle", "carriage", "arm", "rover", "pendulum", "cruise", "moving-obstacles"];

    [Theory]
    [MemberData(nameof(GuardedExamples))]
    public void Every_step_of_an_example_is_proved_whatever_the_nominal_input(string name)
    {
        var built = Built.Example(name);
        foreach (var hostile in new[] { false, true })
        {
            var campaign = Campaign.Run(built.Controller, built.Scenario, new() { Runs = 4, Hostile = hostile, Threads = 1 });
            Assert.Equal((0, 0, 0), (campaign.TroubledRuns, campaign.NegativeLinkRuns, campaign.Violations));
        }
    }

    [Theory]
    [InlineData("swing")]
    [InlineData("convoy")]
    public void Without_the_guard_the_same_plant_crosses(string name)
    {
        var built = Built.From(Repository.SpecText(name).Edit("controller: {", "controller: {guard: false, "));
        Assert.NotEqual(0, Campaign.Run(built.Controller, built.Scenario, new() { Runs = 4, Threads = 1 }).Violations);
    }

    [Theory]
    [InlineData("balance")]
    [InlineData("band")]
    [InlineData("far-goal")]
    [InlineData("gate")]
    [InlineData("jump")]
    [InlineData("kink")]
    public void An_ordinary_problem_is_proved_safe_with_the_defaults(string name)
    {
        var result = Built.From(Repository.CaseText(name)).Simulate().Result;
        Assert.Null(result.FirstUnsafeStep);
        Assert.InRange(result.LeastLink.Margin, 0, double.MaxValue);
    }

    [Fact]
    public void A_first_step_is_unproved_where_the_start_cannot_be_seen_to_be_safe()
    {
        var controller = Built.From(Blurred).Controller();
        Assert.True(Step(controller, 0.95).HasFlag(StepStatus.Unproved));
        controller.Reset();
        Assert.True(Step(controller, 0.85).IsSafe());
        Assert.True(Step(controller, 0.91).IsSafe());
    }

    [Theory]
    [InlineData(1.0, 0, 0.5, true)]
    [InlineData(1.0, 0, 0.7, true)]
    [InlineData(0.999, 0, 0.5, false)]
    [InlineData(1.0, -0.01, 0.5, false)]
    public void A_proof_is_inherited_only_while_that_barrier_s_parameters_stand_still(
        double wall, double speed, double other, bool isProved)
    {
        var controller = Built.From(Blurred).Controller();
        controller.SetParameters([1, speed, 0.5]);
        Assert.True(Step(controller, 0.85).IsSafe());
        controller.SetParameters([wall, speed, other]);
        Assert.Equal(isProved, !Step(controller, 0.91).HasFlag(StepStatus.Unproved));
    }

    [Theory]
    [InlineData(-1.0, true)]
    [InlineData(-0.999, false)]
    public void And_only_while_its_rows_do(double edge, bool isProved)
    {
        var controller = Built.From(Blurred).Controller();
        Assert.True(Step(controller, -0.85).IsSafe());
        controller.Table(0).Set(0, [edge]);
        Assert.Equal(isProved, !Step(controller, -0.91).HasFlag(StepStatus.Unproved));
    }

    [Fact]
    public void A_parameter_that_switches_the_plant_ends_what_the_last_sample_showed()
    {
        const string spec = """
            name: Switched
            sample_time: 0.1
            states: {x: [-1, 1]}
            inputs: {u: [-30, 30]}
            unknowns: {lean: [-3, 3]}
            parameters: {loaded: {value: 0, range: [0, 1]}}
            dynamics: {x: "u + lean + if(loaded > 0, 2, 0)"}
            controller: {method: cbf, alpha: 1000}
            """;
        var (controller, input, x) = (Built.From(spec).Controller(), new double[1], 0.0);
        for (var step = 0; step < 60; step++)
        {
            // The true lean is 0, so a sample moves x by exactly this.
            var loaded = step % 5 < 3 ? 0 : 1;
            controller.SetParameters([loaded]);
            Assert.True(controller.Filter([x], [30], input).IsSafe());
            x += 0.1 * (input[0] + (2 * loaded));
            Assert.InRange(x, -1, 1);
        }
    }

    /// <summary>Within the gap's range the limit never drops. Outside it, it does so at x = 0.5 and x = −0.5.</summary>
    [Fact]
    public void A_jump_that_only_a_parameter_outside_its_range_brings_about_is_not_crossed_in_a_proved_step()
    {
        const string spec = """
            name: Stepped
            sample_time: 0.1
            states: {x: {range: [-3, 3], enforce: false}, y: {range: [-3, 3], enforce: false}}
            inputs: {u: [-2, 2], s: [-2, 2]}
            parameters: {gap: {value: 1, range: [1, 2]}}
            dynamics: {x: u, y: s}
            barriers: {roof: "y <= if(x^2 + gap > 0, -1, 1)"}
            controller: {method: cbf}
            """;
        var (controller, input) = (Built.From(spec).Controller(), new double[2]);
        controller.SetParameters([-0.25]);
        var isProved = !controller.Filter([0.45, 0], [2, 0], input).HasFlag(StepStatus.Unproved);
        Assert.False(isProved && 0.45 + (0.1 * input[0]) > 0.5);
    }

    [Fact]
    public void A_refused_step_ends_the_inheritance()
    {
        var controller = Built.From(Blurred).Controller();
        Assert.True(Step(controller, 0.85).IsSafe());
        Assert.Equal(StepStatus.NotFinite, Step(controller, double.NaN));
        Assert.True(Step(controller, 0.91).HasFlag(StepStatus.Unproved));
    }

    [Theory]
    [InlineData(0.0, 0.45)]
    [InlineData(-0.2, 0.92)]
    public void A_state_that_no_plant_could_have_reached_is_a_broken_assumption(double from, double to)
    {
        var controller = Built.From(Blurred).Controller();
        Assert.True(Step(controller, from).IsSafe());
        var status = Step(controller, to);
        Assert.True(status.HasFlag(StepStatus.AssumptionBroken));
        Assert.Equal(to > 0.9, status.HasFlag(StepStatus.Unproved));
        Assert.Equal(1, controller.Contradictions);
    }

    [Fact]
    public void A_plant_outside_its_ranges_is_found_out()
    {
        var built = Built.Example("swing");
        var result = Simulator.Run(built.Controller(), built.Scenario(), new() { Truth = [0.2, 0.3] });
        Assert.NotEqual(0, result.StepsWith(StepStatus.AssumptionBroken));
    }

    [Fact]
    public void A_spec_that_never_asked_for_the_guard_stays_calm_on_noisy_sensors()
    {
        var options = new SimulationOptions { Noise = [0.0005, 0.005] };
        var guarded = Built.From(Repository.SpecText("pendulum").AsVersionOne());
        var published = Built.Example("pendulum", ControlMethod.Ebsf);
        var result = Simulator.Run(guarded.Controller(), guarded.Scenario(), options);
        Assert.NotEqual(0, result.Contradictions);
        Assert.Null(result.FirstUnsafeStep);
        var unguarded = Simulator.Run(published.Controller(), published.Scenario(), options);
        Assert.InRange(result.InputVariation, 0, 1.5 * unguarded.InputVariation);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(-1e6)]
    [InlineData(1e30)]
    [InlineData(1e99)]
    public void With_no_limits_a_huge_nominal_input_is_proved_and_leaves_no_lasting_caution(double nominal)
    {
        var spec = Repository.SpecText("swing").Edit("torque: [-15, 15]", "torque: none").Edit("duration: 20", "duration: 3");
        spec = spec.Edit("30*(0.8*sin(t/2) - angle) - 8*rate",
            FormattableString.Invariant($"\"if(t < 1, {nominal}, -20*angle - 8*rate)\""));
        var (result, samples) = Built.From(spec).Simulate();
        Assert.Null(result.FirstUnsafeStep);
        Assert.InRange(result.LeastLink.Margin, 0, 0.5);
        Assert.Equal(StepStatus.Unchanged, samples[^1].Status);
    }

    private static StepStatus Step(ISafeController controller, double x) => controller.Filter([x, 0], [0, 0], new double[2]);
}
