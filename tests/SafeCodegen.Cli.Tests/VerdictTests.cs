using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests;

/// <summary>What <c>simulate</c> and <c>stress</c> say of a run is true, and says what to do.</summary>
public sealed class VerdictTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // The paper's law lets each of these plants through, between two substeps.
    [Theory]
    [InlineData("early-dip", -0.01)]
    [InlineData("narrow-post", -0.5)]
    [InlineData("fast-wall", -0.4)]
    public void A_crossing_between_substeps_is_found_at_its_full_depth(string name, double margin)
    {
        var run = ToolRun.Of("simulate", Case(name), "--method", "ebsf", "--json");

        Assert.Equal((1, false), (run.ExitCode, run.Flag("safe")));
        Assert.Equal(margin, run.Number("min_margin"), 1e-9);
        Assert.Equal(margin, run.Number("min_link"), 1e-9);
    }

    [Fact]
    public void A_wall_that_moves_between_samples_is_named_with_its_first_crossing()
    {
        var text = ToolRun.Of("simulate", Case("fast-wall"));
        var json = ToolRun.Of("simulate", Case("fast-wall"), "--json");

        Assert.Equal(1, text.ExitCode);
        Assert.Contains("The scenario moves w between samples", text.Flat, StringComparison.Ordinal);
        Assert.Equal((Math.PI + Math.Asin(0.5 / 0.9)) / (400 * Math.PI), json.Number("first_crossing_time"), 1e-9);
    }

    [Fact]
    public void A_proved_run_in_which_only_hbar_dips_is_not_blamed_on_a_link()
    {
        var spec = _scratch.Spec("""
            name: Lift
            sample_time: 0.005
            states: {x: [-2, 2], v: [-3, 3]}
            inputs: {f: [-60, 80]}
            unknowns: {m: [1, 2], k: [0, 3]}
            dynamics: {x: v, v: (f - k*x)/m - 9.81}
            barriers:
              stops: {keep: (x - c)^2 >= 0.04, each: [{c: 1}, {c: -1.2}, {c: 1.7}], columns: {c: {range: [-2, 2]}}}
            controller: {method: ebsf, guard: true}
            scenario: {duration: 6, truth: {m: 1, k: 0}, track: {x: 1.5}}
            """);
        var text = ToolRun.Of("simulate", spec, "--hostile", "--seed", "725962117").Flat;

        Assert.Contains("hbar fell below 0 at some steps, although no link did and every step was proved", text, StringComparison.Ordinal);
        Assert.DoesNotContain("a link fell", text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_wrong_value_for_a_known_quantity_is_outside_the_sets()
    {
        var run = ToolRun.Of("simulate", Case("known"), "--truth", "k=5", "--method", "ebsf", "--json");

        Assert.False(run.Flag("truth_in_sets"));
        Assert.Contains("k was outside its range", ToolRun.Of("simulate", Case("known"), "--truth", "k=1.001").Flat, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData]
    [InlineData("--method", "ebsf")]
    public void Robots_that_meet_head_on_have_stalled(params string[] options)
    {
        var text = ToolRun.Of(["simulate", Case("swap"), .. options]);
        var json = ToolRun.Of(["simulate", Case("swap"), "--json", .. options]);

        Assert.Equal((0, true), (json.ExitCode, json.Flag("stalled")));
        Assert.InRange(json.Json.GetProperty("stalled_at").GetProperty("x1").GetDouble(), -0.3, -0.085);
        Assert.Matches(@"stalled from [\d.]+ s on, at x1=-0\.\d+, y1=0, x2=0\.\d+, y2=0, against apart", text.Flat);
    }

    [Fact]
    public void A_vehicle_that_only_turns_on_the_spot_behind_an_obstacle_has_stalled()
    {
        var run = ToolRun.Of("simulate", Case("stuck"), "--json");

        Assert.Equal((0, true), (run.ExitCode, run.Flag("stalled")));
        Assert.InRange(run.Number("stalled_since"), 3, 30);
    }

    [Theory]
    [InlineData("track: {x: 2, y: 0}", true)]
    [InlineData("track: {x: 0.1, y: 0}", false)]
    [InlineData("track: {x: -1, y: 1}", false)]
    [InlineData("nominal: {a: 2 - x, b: -y}", true)]
    [InlineData("nominal: {a: -x, b: -y}", false)]
    [InlineData("nominal: {a: 1, b: 0}", false)]
    public void A_stop_is_a_stall_only_if_the_goal_is_safe(string command, bool isStall)
    {
        var spec = Scenarios.Load($$"""
            name: Post
            sample_time: 0.05
            states: {x: [-3, 3], y: [-3, 3]}
            inputs: {a: [-1, 1], b: [-1, 1]}
            dynamics: {x: a, y: b}
            barriers: {post: x^2 + y^2 >= 0.25}
            controller: {method: ebsf, relax: none}
            scenario: {duration: 20, start: {x: -2}, {{command}}}
            """);

        Assert.Equal(isStall, spec.Run().Stall is not null);
    }

    [Theory]
    [InlineData("pillar", "--noise 0.3", "that EBSB's relaxation window allows")]
    [InlineData("pendulum", "--method ebsf --noise rate=2", "was past its bound E")]
    public void A_broken_assumption_is_named_and_trouble_always_has_a_next_step(string name, string options, string assumption)
    {
        var run = ToolRun.Of(["simulate", Repository.SpecPath(name), .. options.Split(' ')]);

        Assert.Matches($"First trouble .* Assumption at .*{Regex.Escape(assumption)}.* Next ", run.Flat);
    }

    [Fact]
    public void A_campaign_that_crosses_nothing_but_leaves_the_safe_set_explains_the_two()
    {
        var spec = _scratch.Spec(Repository.SpecText("pendulum").Edit("duration: 30", "duration: 1\n  start: {angle: 0.3, rate: 0.3}"));

        var run = ToolRun.Of("stress", spec, "--method", "ebsf", "--runs", "4");

        Assert.Equal(0, run.ExitCode);
        Assert.Contains("no barrier was crossed, but 4 left the safe set", run.Flat, StringComparison.Ordinal);
        Assert.Contains("it also limits the speed of approach", run.Flat, StringComparison.Ordinal);
        Assert.Contains("Next The run starts outside the safe set", run.Flat, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unproved_step_in_spite_of_a_proof_for_all_time_is_put_down_to_the_range_that_was_left()
    {
        var spec = _scratch.Spec("""
            name: Motor
            sample_time: 0.01
            states: {w: {range: [-1, 1], enforce: false}, i: [-1, 1]}
            inputs: {u: [-2, 2], push: [-1, 1]}
            dynamics: {w: push, i: u + w}
            scenario: {duration: 5, nominal: {push: 1}}
            """);

        var run = ToolRun.Of("stress", spec, "--runs", "2");

        Assert.Contains("That is outside the range of w, [-1, 1]", run.Flat, StringComparison.Ordinal);
    }

    private static string Case(string name) => Repository.PathOf($"tests/cases/{name}.safe.yaml");
}
