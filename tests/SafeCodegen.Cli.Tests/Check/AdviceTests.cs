using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests.Check;

/// <summary>A first attempt that goes wrong is told why, and the settings that it is given mend it.</summary>
public sealed class AdviceTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("satellite")]
    [InlineData("drone")]
    [InlineData("levitator")]
    public void An_unsafe_first_attempt_is_warned_of_and_the_advice_makes_every_run_safe(string name)
    {
        var spec = _scratch.Spec(AsPublished(name));
        var first = ToolRun.Of("simulate", spec);
        Assert.Equal(1, first.ExitCode);
        Assert.Contains("warning", first.Error, StringComparison.Ordinal);

        var conditions = ToolRun.Of("check", spec, "--json").Json.GetProperty("conditions").EnumerateObject();
        var advice = string.Concat(conditions.Select(condition => condition.Value.GetProperty("advice").GetString()));
        var mended = ToolRun.Of("stress", _scratch.Spec(Follow(advice, AsPublished(name))), "--runs", "16");
        Assert.Equal((0, ""), (mended.ExitCode, mended.Error));
    }

    [Fact]
    public void A_run_that_slow_chains_hold_back_says_how_to_free_it()
    {
        var spec = _scratch.Spec(AsPublished("shaker"), "first.safe.yaml");
        var mended = _scratch.Spec(Follow(ToolRun.Of("simulate", spec).Flat, AsPublished("shaker")));
        var (before, after) = (ToolRun.Of("simulate", spec, "--json"), ToolRun.Of("simulate", mended, "--json"));
        Assert.Equal((0, ""), (after.ExitCode, after.Error));
        Assert.InRange(after.Number("rms_miss"), 0, before.Number("rms_miss") / 4);
    }

    // Riding the chain at a speed v takes a deceleration of alpha·v, which here is 2, and the heaviest cart gets half of the force.
    [Theory]
    [InlineData("3.6", "fails")]
    [InlineData("4.1", "unknown")]
    public void The_limits_fail_where_the_brakes_are_weaker_than_alpha_times_the_top_speed(string force, string verdict)
    {
        var cart = $$"""
            name: Cart
            sample_time: 0.01
            states: {x: [-5, 5], v: [-2, 2]}
            inputs: {F: [-{{force}}, {{force}}]}
            unknowns: {m: [1, 2]}
            dynamics: {x: v, v: F/m}
            barriers: {wall: x <= 1}
            controller: {method: ebsf}
            """;
        var conditions = ToolRun.Of("check", _scratch.Spec(cart), "--json").Json.GetProperty("conditions");
        Assert.Equal(verdict, conditions.GetProperty("input_limits").GetProperty("verdict").GetString());
    }

    [Theory]
    [InlineData("pillar", "--start x=2,y=1.5", "starts outside the safe set")]
    [InlineData("pillar", "--truth spring=-100", "Widen the unknowns' ranges")]
    [InlineData("cruise", "--method acbf", "Use ebsf")]
    public void An_unsafe_run_is_advised_by_its_first_trouble(string name, string options, string advice) =>
        Assert.Contains(
            advice, ToolRun.Of(["simulate", Repository.SpecPath(name), .. options.Split(' ')]).Flat,
            StringComparison.Ordinal);

    /// <summary>The paper's filter has no guard, and its chains take alpha 1 whatever the plant.</summary>
    private static string AsPublished(string name) => Plants.Text(name) + "controller: {method: ebsf}\n";

    /// <summary>Writes each quoted setting into the entry that it names, or else into <c>controller</c>.</summary>
    private static string Follow(string advice, string spec) => Regex.Matches(advice, @"'(?<setting>\w+: [^']+)'( on (the state )?(?<owner>\w+))?")
        .DistinctBy(found => found.Value)
        .Aggregate(spec, (text, found) => found.Groups["owner"] is { Success: true } owner
            ? text.Edit($"  {owner}: {{", $"  {owner}: {{{found.Groups["setting"]}, ")
            : text.Edit("controller: {", $"controller: {{{found.Groups["setting"]}, "));
}
