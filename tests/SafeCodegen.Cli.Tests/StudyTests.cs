using System.Globalization;
using System.Text.Json;

namespace SafeCodegen.Cli.Tests;

/// <summary>The findings of docs/study.md. The reference figures come from the independent implementation.</summary>
public sealed class StudyTests : IDisposable
{
    private static readonly Dictionary<string, Lazy<ToolRun>> Comparisons =
        new[] { "pillar", "pillar-mass" }.ToDictionary(name => name, name => new Lazy<ToolRun>(() => ToolRun.Of("compare", Repository.SpecPath(name), "--json")));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("pillar", "ideal", 0.504, 0.05)]
    [InlineData("pillar", "ebsb", 0.677, 0.05)]
    [InlineData("pillar", "ebsf", 0.506, 0.05)]
    [InlineData("pillar", "acbf", 0.705, 0.05)]
    [InlineData("pillar", "racbf", 1.017, 0.05)]
    [InlineData("pillar-mass", "ideal", 0.504, 0.1)]
    [InlineData("pillar-mass", "ebsf", 0.555, 0.1)]
    [InlineData("pillar-mass", "acbf", 1.78, 0.1)]
    [InlineData("pillar-mass", "racbf", 2.29, 0.1)]
    public void Each_method_tracks_as_closely_as_in_the_reference(string spec, string method, double miss, double tolerance) =>
        Assert.Equal(1, Figure(spec, method, smid: false, "rms_miss") / miss, tolerance);

    [Theory]
    [InlineData("pillar", 9, "")]
    [InlineData("pillar-mass", 7, "ebsb ebsb")]
    public void Every_method_that_applies_is_run_and_is_safe(string spec, int count, string skipped)
    {
        var comparison = Comparisons[spec].Value;

        Assert.Equal((0, count), (comparison.ExitCode, Runs(spec).Count()));
        Assert.All(Runs(spec), run => Assert.True(run.GetProperty("min_margin").GetDouble() >= 0));
        Assert.Equal(skipped, string.Join(' ', comparison.Json.GetProperty("skipped").EnumerateArray().Select(method => method.GetProperty("method"))));
    }

    [Theory]
    [InlineData("pillar", "## Problem 1")]
    [InlineData("pillar-mass", "## Problem 2")]
    public void The_page_states_the_tracking_errors_of_today(string spec, string heading)
    {
        var rows = File.ReadAllText(Repository.PathOf("docs/study.md")).Split(heading)[1].Split('\n')
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)).ToList();

        Assert.All(Runs(spec), run =>
        {
            var row = rows.First(cells => cells.Length > 1 && cells[1].Equals(run.GetProperty("method").GetString(), StringComparison.OrdinalIgnoreCase));
            var stated = double.Parse(row[run.GetProperty("smid").GetBoolean() ? 6 : 3], CultureInfo.InvariantCulture);
            Assert.Equal(1, stated / run.GetProperty("rms_miss").GetDouble(), 0.02);
        });
    }

    [Fact]
    public void Smid_brings_RaCBF_close_and_calms_EBSF()
    {
        Assert.True(Figure("pillar-mass", "racbf", smid: true, "rms_miss") < 0.6);
        Assert.True(Figure("pillar-mass", "ebsf", smid: true, "variation") < Figure("pillar-mass", "ebsf", smid: false, "variation") / 10);
    }

    [Fact]
    public void Simulate_gives_the_run_that_compare_gives() => Assert.Equal(
        Figure("pillar", "racbf", smid: true, "rms_miss"),
        ToolRun.Of("simulate", "--smid", Repository.SpecPath("pillar"), "--method", "RaCBF", "--json").Number("rms_miss"));

    [Fact]
    public void Smid_keeps_the_truth_in_99_of_100_plants()
    {
        var run = ToolRun.Of("stress", Repository.SpecPath("pillar-mass"), "--smid", "--runs", "200", "--json");

        Assert.Equal((200, 0), (run.Number("runs"), run.Number("violations")));
        Assert.InRange(run.Number("truth_left_sets"), 0, 2);
    }

    [Fact]
    public void Damped_sampling_is_safe_and_calm_on_a_thousand_plants()
    {
        var run = ToolRun.Of("stress", _scratch.Spec(Repository.SpecText("pillar-mass").Edit("plain", "damped")), "--runs", "1000", "--json");

        Assert.Equal((0, 1000, 0), (run.ExitCode, run.Number("runs"), run.Number("violations")));
        Assert.True(run.Number("median_variation") < 25);
    }

    /// <summary>Those of the paper's methods.</summary>
    private static IEnumerable<JsonElement> Runs(string spec) => Comparisons[spec].Value.Json.GetProperty("runs").EnumerateArray()
        .Where(run => !run.GetProperty("method").ValueEquals("cbf"));

    private static double Figure(string spec, string method, bool smid, string key) =>
        Runs(spec).Single(run => run.GetProperty("method").ValueEquals(method) && run.GetProperty("smid").GetBoolean() == smid).GetProperty(key).GetDouble();
}
