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
        Assert.InRange(worst.GetProperty("rms_miss").GetDouble(), 0, 1.05 * Repository.Expected(name).GetProperty("summary").GetProperty("rms_miss").GetDouble());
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
        Assert.InRange(Stress(Repository.PathOf($"tests/SafeCodegen.Cli.Tests/Check/Plants/{name}.safe.yaml")).Number("min_margin"), 0, room / 20);

    private static ToolRun Stress(string spec)
    {
        var run = ToolRun.Of("stress", spec, "--runs", "32", "--json");
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.All(["violations", "range_violations", "infeasible_runs"], key => Assert.Equal(0, run.Number(key)));
        return run;
    }
}
