using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests.Check;

/// <summary>With noisy sensors or weak brakes and no tuning, the input is calm and the plant uses its room.</summary>
public class CalmDefaultsTests
{
    [Theory]
    [InlineData("kart", 25, 9)]
    [InlineData("battery", 100, 0.07)]
    [InlineData("hotend", 100, 5)]
    public void A_noisy_sensor_neither_shakes_the_input_nor_keeps_the_plant_away(string name, double spans,
        double margin)
    {
        var run = Proved(Case(name));
        Assert.InRange(run.Number("relative_input_variation"), 0, spans);
        Assert.InRange(run.Number("min_margin"), 0, margin);
        Assert.False(run.Flag("chatters"));
    }

    [Fact]
    public void A_legal_path_along_a_boundary_is_followed() =>
        Assert.InRange(Proved(Case("arc")).Number("rms_miss"), 0, 0.01);

    [Theory]
    [InlineData("lift", "z.max", 0.1)]
    [InlineData("boiler", "relief", 0.3)]
    [InlineData("barge", "quay", 7)]
    [InlineData("slide", "rail", 0.25)]
    public void Another_plant_is_calm_and_rests_about_where_check_says(string name, string barrier, double margin)
    {
        var run = Proved(Plants.PathOf(name));
        Assert.InRange(run.Number("relative_input_variation") / run.Number("steps"), 0, 0.025);
        Assert.InRange(run.Number("min_margin"), 0, margin);

        var standoff = ToolRun.Of("check", Plants.PathOf(name), "--json").Json.GetProperty("standoff");
        Assert.InRange(run.Number("min_margin") / standoff.GetProperty(barrier).GetDouble(), 0.45, 1.5);
    }

    // The current has no hold on the temperature as it passes through 0, so the guard cannot make up a shortfall there.
    [Fact]
    public void A_barrier_that_the_input_can_lose_its_hold_on_keeps_its_distance()
    {
        using var scratch = new Scratch();
        var warm = Repository.CaseText("battery").Edit("duration: 3000", "duration: 600")
            .Edit("soc: 0.1, T: 30", "soc: 0.3, T: 42");
        Proved(scratch.Spec(warm), "--hostile", "--truth", "R0=0.035,hA=0.03");
    }

    [Fact]
    public void Simulate_says_when_the_input_chatters()
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec(Repository.CaseText("kart").Edit("{amps: 7}", "{amps: 2*(100 - rpm)}"));
        Assert.True(ToolRun.Of("simulate", spec, "--json").Flag("chatters"));
        Assert.Contains("The input chatters", ToolRun.Of("simulate", spec).Flat, StringComparison.Ordinal);
    }

    [Fact]
    public void Unknowns_in_a_link_leave_a_share_of_the_ranges_to_start_in() =>
        Assert.InRange(ToolRun.Of("check", Case("no-start"), "--json").Number("provable_share"), 0.05, 1);

    [Fact]
    public void The_provable_share_is_that_of_the_ranges_less_the_errors() =>
        Assert.Equal(147.0 / 150, ToolRun.Of("check", Case("kart"), "--json").Number("provable_share"), 0.01);

    [Fact]
    public void A_proof_for_all_time_says_which_range_the_input_can_leave()
    {
        var words = ToolRun.Of("check", Case("regen")).Flat;
        Assert.DoesNotContain("Nothing needs attention", words, StringComparison.Ordinal);
        Assert.Contains("can take 'bus' below 20.", words, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_too_wide_for_its_alpha_is_named_with_an_alpha_that_mends_it()
    {
        var warnings = ToolRun.Of("check", Case("wide-unknown")).Error;
        Assert.Contains("the unknown 'k'", warnings, StringComparison.Ordinal);
        Assert.DoesNotContain("sample faster", warnings, StringComparison.OrdinalIgnoreCase);

        using var scratch = new Scratch();
        var advised = Regex.Match(warnings, "'(alpha: [0-9.]+)'").Groups[1].Value;
        Proved(scratch.Spec(Repository.CaseText("wide-unknown").Edit("alpha: 1", advised)));
    }

    [Theory]
    [InlineData("flat-quadrotor")]
    [InlineData("lagging-quadrotor")]
    public void Inputs_that_arrive_at_different_derivatives_are_named_with_a_backup_to_write(string name)
    {
        var run = ToolRun.Of("check", Case(name));
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("The inputs arrive at different derivatives", run.Error, StringComparison.Ordinal);
        Assert.Matches(@"'backup: \{horizon: [0-9.]+, law: \{.*\*vx", run.Error);
        Assert.DoesNotContain("sample faster", run.Flat, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void A_class_k_for_every_link_builds() => Proved(Case("cubic"));

    // x' = u under u ≥ −k(h) with k = 2h² gives h = 1/(1 + 2t), where the controller's alpha would give an exponential.
    [Theory]
    [InlineData("cbf", "{x: {range: [-3, 3], enforce: false}}\nbarriers: {wall: {keep: x <= 1, class_k: 2*h^2}}")]
    [InlineData("ebsf, combine: separate, delta: 1e-9", "{x: {range: [-9, 1], class_k: 2*h^2}}")]
    public void The_last_class_k_sets_how_the_boundary_is_approached(string method, string states)
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec($"name: Slider\nsample_time: 0.001\nstates: {states}\ninputs: [u]\ndynamics: {{x: u}}\n"
            + $"controller: {{method: {method}}}\nscenario: {{duration: 2, nominal: {{u: 5}}}}\n");
        Assert.Equal(1.0 / 5, ToolRun.Of("simulate", spec, "--json").Number("min_margin"), 0.002);
    }

    [Fact]
    public void Independent_axes_are_proved_for_all_time_one_by_one()
    {
        var axes = Enumerable.Range(0, 5).ToList();
        using var scratch = new Scratch();
        var spec = scratch.Spec("name: Axes\nsample_time: 0.01\n"
            + $"states: {{{string.Join(", ", axes.Select(i => $"p{i}: [-2, 2], v{i}: [-4, 4]"))}}}\n"
            + $"inputs: {{{string.Join(", ", axes.Select(i => $"f{i}: [-10, 10]"))}}}\n"
            + $"dynamics: {{{string.Join(", ", axes.Select(i => $"p{i}: v{i}, v{i}: f{i}"))}}}\n");
        Assert.Equal("always", ToolRun.Of("check", spec, "--json").Json.GetProperty("guarantee").GetString());
    }

    private static string Case(string name) => Repository.PathOf($"tests/cases/{name}.safe.yaml");

    private static ToolRun Proved(string spec, params string[] options)
    {
        var run = ToolRun.Of(["simulate", spec, "--json", .. options]);
        Assert.Equal((0, "", 0), (run.ExitCode, run.Error, run.Number("unproved_steps")));
        return run;
    }
}
