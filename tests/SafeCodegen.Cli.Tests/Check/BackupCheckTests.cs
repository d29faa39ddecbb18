using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests.Check;

/// <summary>What <c>check</c> says of a backup, on a cart whose stopping time and distance are known.</summary>
public class BackupCheckTests
{
    // Full brakes stop it from 2 m/s in 2 s, and from the speed v within v²/2.
    private const string Cart = """
        name: Cart
        sample_time: 0.05
        states: {x: {range: [0, 4], enforce: false}, v: {range: [0, 2], enforce: false}}
        inputs: {u: [-1, 1]}
        dynamics: {x: v, v: u}
        barriers: {wall: x <= 4}
        backup: {horizon: 2.5, law: {u: -10*v}}
        scenario: {duration: 1, start: {x: 3.5, v: 1.5}, nominal: {u: 1}}

        """;

    [Fact]
    public void The_provable_share_is_that_of_the_states_that_can_stop()
    {
        var check = Check(Cart);
        Assert.Equal("horizon", check.GetProperty("guarantee").GetString());
        Assert.Equal(1 - (8.0 / 6 / 8), check.GetProperty("provable_share").GetDouble(), 0.03);
        Assert.All(["horizon", "law_settles", "sets"], key => Assert.Equal("holds", Of(check, key, "verdict")));
        Assert.False(check.GetProperty("start_is_provable").GetBoolean());
        Assert.Contains("The first step will be Unproved", Of(check, "start", "finding"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_settings_are_the_backups_and_no_chain_is_mentioned()
    {
        using var scratch = new Scratch();
        var words = ToolRun.Of("check", scratch.Spec(Cart.Edit("2.5,", "2.5, sample_time: 0.1,"))).Flat;
        Assert.Matches(@"horizon +2\.5 +law +u = -10\*v +held for +2 samples", words);
        Assert.DoesNotMatch("cbf|CBF|alpha|link|chain", words);
    }

    [Fact]
    public void A_run_names_the_parameter_whose_jump_voided_the_plan()
    {
        using var scratch = new Scratch();
        var text = Cart.Edit("x <= 4}", "x <= person}\nparameters: {person: {value: 4, range: [0, 4]}}")
            .Edit("x: 3.5, v: 1.5}", "v: 1}, parameters: {person: 'if(t < 0.5, 4, 1)'}");
        var words = ToolRun.Of("simulate", scratch.Spec(text)).Flat;
        Assert.Contains("also changes person", words, StringComparison.Ordinal);
    }

    [Fact]
    public void A_horizon_that_is_too_short_gets_about_the_stopping_time()
    {
        var advice = Of(Check(Cart.Edit("horizon: 2.5", "horizon: 1")), "horizon", "advice");
        Assert.InRange(double.Parse(Regex.Match(advice, "horizon: ([0-9.]+)").Groups[1].Value,
            CultureInfo.InvariantCulture), 1.6, 2.6);
    }

    [Fact]
    public void A_law_that_coasts_does_not_settle() =>
        Assert.Contains("still lets 'wall' fall", Of(Check(Cart.Edit("-10*v", "0")), "law_settles", "finding"),
            StringComparison.Ordinal);

    [Fact]
    public void A_law_that_only_damps_drifts_and_the_widest_uncertainty_is_named()
    {
        var check = Check(
            Cart.Edit("v: u}", "v: u + wind + bump}\ndisturbances: {wind: [-0.9, 0.9], bump: [-0.01, 0.01]}")
            .Edit("-10*v", "-2*v").Edit("horizon: 2.5", "horizon: 6"));
        Assert.Contains("With 'wind' at an end of its range, 'wall' falls by about 0.45",
            Of(check, "law_drift", "finding"), StringComparison.Ordinal);
        Assert.Contains("the disturbance 'wind'", Of(check, "sets", "advice"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_backup_that_the_advice_drafts_keeps_the_flat_quadrotor_from_its_wall()
    {
        using var scratch = new Scratch();
        var text = Repository.CaseText("flat-quadrotor");
        var draft = Regex.Match(ToolRun.Of("check", scratch.Spec(text)).Error, "'(backup: [^']*)'").Groups[1].Value;
        var run = ToolRun.Of("simulate", scratch.Spec($"{text}{draft}\n"), "--json");
        Assert.Equal((0, 0), (run.ExitCode, run.Number("unproved_steps")));
    }

    [Fact]
    public void With_a_delay_the_timing_is_stated_and_a_witness_is_still_found()
    {
        using var scratch = new Scratch();
        var text = Cart.Edit("backup: {horizon: 2.5, law: {u: -10*v}}", "delay: [0.05, 0.1]")
            .Edit("x <= 4", "{keep: x <= 4, alpha: 3}");
        var words = ToolRun.Of("check", scratch.Spec(text)).Flat;
        Assert.Contains("each input acts from 0.05 to 0.1 s after its measurement", words, StringComparison.Ordinal);
        Assert.Contains("No input within the limits holds 'wall'", words, StringComparison.Ordinal);
    }

    private static string Of(JsonElement check, string condition, string part) =>
        check.GetProperty("conditions").GetProperty(condition).GetProperty(part).GetString()!;

    private static JsonElement Check(string text)
    {
        using var scratch = new Scratch();
        return ToolRun.Of("check", scratch.Spec(text), "--json").Json;
    }
}
