using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Tests;

public sealed class SimulateTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("pillar")]
    [InlineData("friction")]
    [InlineData("quadrotor")]
    [InlineData("wing-rock")]
    public void The_summary_agrees_with_the_independent_implementation(string name)
    {
        var run = ToolRun.Of("simulate", Repository.SpecPath(name), "--json");

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.All(Repository.Expected(name).GetProperty("summary").EnumerateObject(), figure =>
            Assert.Equal(figure.Value.GetDouble(), run.Number(figure.Name), 1e-5 * Math.Max(1, figure.Value.GetDouble())));
    }

    [Fact]
    public void A_thin_obstacle_that_is_passed_between_two_substeps_is_crossed()
    {
        var run = ToolRun.Of("simulate", "--json", _scratch.Spec("""
            name: Tunnel
            sample_time: 0.1
            states: {x: [-10, 10]}
            inputs: [u]
            dynamics: {x: u}
            barriers: {post: (x - 2.13)^2 >= 0.08^2}
            controller: {method: ebsf, relax: {inner: 0.01, outer: 0.05}}
            scenario: {duration: 0.9, track: {x: 9*t}}
            """));

        Assert.Equal(1, run.ExitCode);
        Assert.Equal(-0.08 * 0.08, run.Number("min_margin"), 1e-9);
        Assert.Equal(2.13 / 9, run.Number("min_margin_time"), 1e-6);
    }

    [Fact]
    public void Barriers_on_scales_far_apart_get_a_warning_whose_advice_makes_the_run_safe()
    {
        const string motor = """
            name: Motor
            sample_time: 0.0001
            states:
              w: {range: [-400, 400], alpha: 50}
              i: [-8, 8]
            inputs: {V: [-24, 24]}
            unknowns: {R: [1, 1.6]}
            dynamics: {w: 2500*i - 0.5*w, i: (V - R*i - 0.05*w)/0.0015}
            barriers:
              current: -5 <= i <= 5
              speed: {keep: w <= 300, alpha: 50}
            controller: {method: ebsf}
            scenario: {duration: 1, truth: {R: 1.5}, track: {w: 350}}
            """;
        var warned = ToolRun.Of("simulate", _scratch.Spec(motor));
        Assert.DoesNotContain("safe for all", warned.Out, StringComparison.Ordinal);

        var advice = Regex.Match(warned.Error, "SAFE086.*'(normalize: [^']+)' on speed, '(scale: [^']+)' on the state w").Groups;
        var mended = ToolRun.Of("simulate", _scratch.Spec(
            motor.Edit("300, alpha", $"300, {advice[1]}, alpha").Edit("400], alpha", $"400], {advice[2]}, alpha")));
        Assert.Equal((0, ""), (mended.ExitCode, mended.Error));
        Assert.Contains("safe for all", mended.Out, StringComparison.Ordinal);
    }

    // Its jitter makes the run depend on every rounding.
    [Fact]
    public void The_summary_of_pillar_mass_agrees_roughly_and_damping_ends_its_jitter()
    {
        var plain = ToolRun.Of("simulate", Repository.SpecPath("pillar-mass"), "--json");
        var damped = ToolRun.Of("simulate", _scratch.Spec(Repository.SpecText("pillar-mass").Edit("plain", "damped")), "--json");
        var expected = Repository.Expected("pillar-mass").GetProperty("summary");

        Assert.All(["rms_miss", "max_error"], key => Assert.Equal(1, plain.Number(key) / expected.GetProperty(key).GetDouble(), 0.1));
        Assert.Equal((0, 0), (plain.ExitCode, damped.ExitCode));
        Assert.True(plain.Number("variation") > 1000);
        Assert.True(damped.Number("variation") < 20);
    }

    [Fact]
    public void The_csv_holds_every_sample_at_full_precision()
    {
        var run = ToolRun.Of("simulate", Repository.SpecPath("pillar"), "--json", "--csv", _scratch.PathOf("run.csv"));
        var csv = new Csv(_scratch.PathOf("run.csv"));

        Assert.Equal(["t", "x", "y", "vx", "vy", "Fx", "Fy", "hbar"], csv.Header.Take(8));
        Assert.Equal((3000, 0, 0.3), (csv.Rows.Count, csv["t"][0], csv["x"][0]));
        Assert.Equal(run.Number("min_hbar"), csv["hbar"].Min());
        Assert.Equal(run.Number("max_error"), csv["error"].Max());
        Assert.Equal(run.Number("input_variation"), Variation(csv["Fx"]) + Variation(csv["Fy"]), 1e-9);
        Assert.Equal(run.Number("modified_steps"), csv["status"].Count(status => status % 2 == 1));
        Assert.All(csv["x"].Zip(csv["y"], csv["h.pillar"]), row =>
            Assert.Equal(Math.Pow(row.First - 2, 2) + Math.Pow(row.Second - 2, 2) - 1, row.Third, 1e-12));

        static double Variation(double[] input) => input.Zip(input.Skip(1), (a, b) => Math.Abs(b - a)).Sum();
    }

    [Fact]
    public void States_keep_their_names_in_the_csv_and_no_two_columns_share_one()
    {
        var text = Regex.Replace(Repository.SpecText("pillar"), @"\b(vx|vy|Fx)\b", name => name.Value switch { "vx" => "t", "vy" => "hbar", _ => "hbar_" });
        ToolRun.Of("simulate", _scratch.Spec(text), "--csv", _scratch.PathOf("run.csv"));
        var header = new Csv(_scratch.PathOf("run.csv")).Header;

        Assert.Equal(["t_", "x", "y", "t", "hbar", "hbar_", "Fy", "hbar__"], header.Take(8));
        Assert.Distinct(header);
    }

    [Theory]
    [InlineData("θ_1", "θ_1")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(A1,B1)", "\"'@SUM(A1,B1)\"")]
    [InlineData("a\"b\nc", "\"a\"\"b\nc\"")]
    public void Text_stays_in_its_cell(string text, string cell) => Assert.Equal(cell, SampleCsv.Cell(text));

    [Theory]
    [InlineData("--start x=2,y=1.5", "crossed pillar")]
    [InlineData("--start vx=-6", "crossed vx.min")]
    [InlineData("--truth spring=-1e6", "ran away")]
    [InlineData("--truth spring=1e300", "ran away")]
    public void An_unsafe_run_says_why_and_still_gives_json_and_a_report(string option, string cause)
    {
        string[] call = ["simulate", Repository.SpecPath("pillar"), .. option.Split(' ')];
        var text = ToolRun.Of([.. call, "--report", _scratch.PathOf("run.html")]);
        var json = ToolRun.Of([.. call, "--json"]);

        Assert.Equal((1, 1, false), (text.ExitCode, json.ExitCode, json.Flag("safe")));
        Assert.Contains(cause, text.Flat, StringComparison.Ordinal);
        Assert.Contains(cause, File.ReadAllText(_scratch.PathOf("run.html")), StringComparison.Ordinal);
        Assert.All(text.Out.Split('\n'), line => Assert.True(line.Length <= 80, line));
    }

    [Fact]
    public void A_run_of_steps_that_meet_NaN_is_not_just_called_safe()
    {
        var spec = Repository.SpecPath("pillar");

        Assert.Contains("met a NaN", ToolRun.Of("simulate", spec, "--noise", "1e308").Flat, StringComparison.Ordinal);
        Assert.Equal(2, ToolRun.Of("stress", spec, "--runs", "2", "--noise", "1e308", "--json").Number("not_finite_runs"));
    }

    [Fact]
    public void Output_is_the_same_under_every_culture()
    {
        var expected = Outputs(CultureInfo.InvariantCulture);

        Assert.All(["sv-SE", "de-DE", "tr-TR"], culture => Assert.Equal(expected, Outputs(new(culture))));

        string[] Outputs(CultureInfo current)
        {
            CultureInfo.CurrentCulture = current;
            var (csv, page) = (_scratch.PathOf("run.csv"), _scratch.PathOf("run.html"));
            var run = ToolRun.Of("simulate", Repository.SpecPath("wing-rock"), "--method", "IDEAL", "--start", "roll=-0.6", "--csv", csv, "--report", page);
            return [run.Out, File.ReadAllText(csv), File.ReadAllText(page)];
        }
    }
}
