using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests.Check;

/// <summary>Specs with no <c>controller</c> section build without warnings, stay safe, and use the room that their barriers leave.</summary>
public class DefaultsTests
{
    [Theory]
    [InlineData("pillar")]
    [InlineData("friction")]
    [InlineData("wing-rock")]
    public void An_example_tracks_as_well_as_when_tuned(string name)
    {
        using var scratch = new Scratch();
        var untuned = Regex.Replace(Repository.SpecText(name), @"controller:\n(  .*\n)+", "");
        Assert.DoesNotContain("controller", untuned, StringComparison.Ordinal);
        var worst = Stress(scratch.Spec(untuned)).Json.GetProperty("worst").GetProperty("result");
        var tunedMiss = Repository.Expected(name).GetProperty("summary").GetProperty("rms_miss").GetDouble();
        Assert.InRange(worst.GetProperty("rms_miss").GetDouble(), 0, 1.05 * tunedMiss);
        Assert.InRange(worst.GetProperty("variation").GetDouble(), 0, 100);
    }

    [Theory]
    [InlineData("arm", 0.4)]
    [InlineData("follower", 36)]
    [InlineData("hoist", 5000)]
    [InlineData("motor", 1)]
    [InlineData("stage", 0.0005)]
    [InlineData("tank", 1.5)]
    public void Another_plant_comes_within_a_twentieth_of_its_room(string name, double room) =>
        Assert.InRange(Stress(Plants.PathOf(name)).Number("min_margin"), 0, room / 20);

    [Theory]
    [InlineData("satellite")]
    [InlineData("drone")]
    [InlineData("levitator")]
    public void A_plant_that_alpha_1_does_not_suit_is_proved_safe_at_every_step(string name)
    {
        var run = ToolRun.Of("simulate", Plants.PathOf(name), "--json");
        Assert.Equal((0, "", 0), (run.ExitCode, run.Error, run.Number("unproved_steps")));
    }

    // With the defaults of a named method the servo misses by 16.7, and the pole falls.
    [Theory]
    [InlineData("steering", 4)]
    [InlineData("balance", 0.5)]
    [InlineData("side-wind", 0.05)]
    public void A_path_that_is_safe_is_followed(string name, double miss)
    {
        var run = ToolRun.Of("simulate", Repository.PathOf($"tests/cases/{name}.safe.yaml"), "--json");
        Assert.Equal((0, "", 0), (run.ExitCode, run.Error, run.Number("unproved_steps")));
        Assert.InRange(run.Number("rms_miss"), 0, miss);
    }

    [Theory]
    [InlineData("wheel", "w", 150)]
    [InlineData("coil", "i", 5)]
    public void A_plant_whose_pole_is_unknown_reaches_its_set_point(string name, string state, double setPoint)
    {
        using var scratch = new Scratch();
        ToolRun.Of("simulate", Plants.PathOf(name), "--csv", scratch.PathOf("run.csv"));
        var path = new Csv(scratch.PathOf("run.csv"))[state];
        Assert.All(path.Skip(path.Length / 2), value => Assert.Equal(1, value / setPoint, 0.01));
    }

    [Fact]
    public void A_known_pole_does_not_make_the_gain_estimate_chatter()
    {
        using var scratch = new Scratch();
        var run = ToolRun.Of("simulate", scratch.Spec(Plants.Text("wheel").Edit("[0.02, 0.05]", "0.04").Edit("tau: 0.04, Kv: 22", "Kv: 22")), "--json");
        Assert.Equal(0, run.Number("assumption_broken_steps"));
        Assert.InRange(run.Number("input_variation"), 0, 24);
    }

    [Fact]
    public void The_unit_of_a_limited_input_does_not_change_the_motion()
    {
        using var scratch = new Scratch();
        var inMillivolts = Plants.Text("wheel").Edit("[-12, 12]", "[-12000, 12000]").Edit("Kv*V", "Kv*V/1000");
        var volts = ToolRun.Of("simulate", Plants.PathOf("wheel"), "--json");
        var millivolts = ToolRun.Of("simulate", scratch.Spec(inMillivolts), "--json");
        Assert.Equal(1, millivolts.Number("rms_miss") / volts.Number("rms_miss"), 1e-9);
    }

    private static ToolRun Stress(string spec)
    {
        var run = ToolRun.Of("stress", spec, "--runs", "32", "--json");
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.All(["violations", "range_violations", "infeasible_runs"], key => Assert.Equal(0, run.Number(key)));
        return run;
    }
}
