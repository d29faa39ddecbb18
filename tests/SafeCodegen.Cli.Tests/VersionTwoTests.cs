using SafeCodegen.Compiler;
using static SafeCodegen.Cli.Tests.Scenarios;

namespace SafeCodegen.Cli.Tests;

public class VersionTwoTests
{
    private const string Puck = """
        version: 2
        name: Puck
        sample_time: 0.02
        states: {x: [-2, 2], y: [-2, 2], vx: [-1, 1], vy: [-1, 1]}
        inputs: {fx: [-5, 5], fy: [-5, 5]}
        unknowns: {m: [1, 2]}
        let: {across: x - y}
        dynamics: {x: vx, y: vy, vx: fx/m, vy: fy/m}
        barriers: {post: (x - 1)^2 + (y + 1)^2 >= 0.1}

        """;

    [Theory]
    [InlineData("")]
    [InlineData("controller: {method: cbf}\n")]
    [InlineData("controller: {method: ebsf, outputs: [y]}\n")]
    public void No_scenario_changes_the_controller(string controller)
    {
        string[] scenarios =
        [
            "", "scenario: {duration: 9, start: {x: -1.1, y: 0.9, vx: 0.1}, truth: {m: 2}, track: {y: sin(t)}}",
            "scenario: {duration: 1, nominal: {fx: 1}}",
        ];

        var emitted = scenarios.Select(scenario =>
            SpecCompiler.Compile(Puck + controller + scenario, new()).Files.Single().Text);

        Assert.Single(emitted.Distinct());
    }

    [Fact]
    public void A_start_in_a_safe_set_that_sampling_misses_does_not_choose_the_guard()
    {
        const string Slot = """
            version: 2
            name: Slot
            sample_time: 0.01
            states: {x: {range: [-1, 1], enforce: false}}
            inputs: {u: [-50, 50]}
            disturbances: {w: [-1, 1]}
            dynamics: {x: u + w - 40*x}
            barriers: {slot: 0.5 <= x <= 0.501}
            controller: {method: cbf}

            """;

        var started = SpecCompiler.Compile(Slot + "scenario: {duration: 1, start: {x: 0.5005}}", new());

        Assert.Equal(SpecCompiler.Compile(Slot, new()).Files.Single().Text, started.Files.Single().Text);
        Assert.Contains(started.Diagnostics, found => found.Rule.Code == "SAFE144");
    }

    [Theory]
    [InlineData("")]
    [InlineData("controller: {outputs: [across, y]}\n")]
    public void An_output_with_no_path_stays_where_it_starts(string controller)
    {
        var run = Load($"{Puck}{controller}scenario: {{duration: 15, start: {{x: -0.5}}, track: {{y: 0.25}}}}");
        var end = run.Samples()[^1].State;

        Assert.Equal(controller.Length == 0 ? -0.5 : -0.25, end[0], 0.01);
        Assert.Equal(0.25, end[1], 0.01);
    }

    [Fact]
    public void Tracking_what_is_no_output_is_an_error_that_says_what_to_write()
    {
        var result = SpecCompiler.Compile(Puck + "scenario: {duration: 1, track: {across: 1}}", new());

        Assert.Contains(result.Diagnostics, found =>
            found.Rule.Code == "SAFE053" && found.Message.Contains("'outputs: [across]'", StringComparison.Ordinal));
    }
}
