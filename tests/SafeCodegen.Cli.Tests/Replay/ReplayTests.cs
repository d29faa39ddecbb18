using System.Globalization;
using System.Text.Json;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Replay;
using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Tests.Replay;

/// <summary>The logs come from the closed form of a damped mass, and not from the simulator.</summary>
public sealed class ReplayTests : IDisposable
{
    private const double SampleTime = 0.01, Damping = 0.5;

    private const string Slide = """
        version: 2
        name: Slide
        sample_time: 0.01
        states:
          x: {range: [-5, 5], error: 0.0001}
          v: {range: [-5, 5], measured: false, initial: [-0.01, 0.01]}
        inputs: {force: [-20, 20]}
        unknowns: {mass: [1, 3]}
        disturbances: {push: [-0.1, 0.1]}
        dynamics: {x: v, v: (force + push - 0.5*v)/mass}

        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_true_spec_is_borne_out_and_its_unknown_narrowed_round_the_truth()
    {
        var report = _scratch.PathOf("report.html");
        var run = Replay(Slide, Rows(), "--report", report);

        Assert.Equal((0, "", 400, 0), (run.ExitCode, run.Error, run.Number("rows"), run.Number("contradictions")));
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("first_contradiction_time").ValueKind);
        var mass = Pair(run.Json.GetProperty("unknowns").GetProperty("mass"));
        Assert.InRange(mass.Low, 1.8, 2);
        Assert.InRange(mass.High, 2, 2.2);
        Assert.Contains("Unknown mass", File.ReadAllText(report), StringComparison.Ordinal);
        var manual = File.ReadAllText(Repository.PathOf("docs/replay.md"));
        Assert.All(run.Json.EnumerateObject(), key =>
            Assert.Contains($"`{key.Name}`", manual, StringComparison.Ordinal));
    }

    [Fact]
    public void Gaps_holes_uneven_times_and_a_start_in_mid_run_contradict_nothing()
    {
        var rows = Rows(delaySamples: 2, jitter: 0.002).Where((_, k) => k is > 30 and (< 100 or > 117)).ToList();
        (rows[150][1], rows[200][2]) = (double.NaN, double.NaN);

        var run = Replay(Slide + "delay: [0.016, 0.024]\n", rows);

        Assert.Equal((0, 1, 0.002), (run.ExitCode, run.Number("gaps"), run.Number("jitter")));
        Assert.InRange(run.Number("checked_rows"), rows.Count - 16, rows.Count - 4);
    }

    [Fact]
    public void Each_widening_does_and_half_of_it_does_not()
    {
        var rows = Rows(delaySamples: 3).Take(120).ToList();
        var run = Replay(Slide, rows);
        var widening = run.Json.GetProperty("widening");
        var error = widening.GetProperty("error").GetProperty("x").GetDouble();
        var push = Pair(widening.GetProperty("disturbances").GetProperty("push")).High;
        var delay = Pair(widening.GetProperty("delay")).High;

        Assert.Equal(1, run.ExitCode);
        Assert.InRange(delay, 0.01, 0.033);
        Assert.All<Func<double, FormattableString>>(
            [
                share => $"{Slide.Edit("0.0001", "sensor")}constants: {{sensor: {share * error}}}",
                share => $"{Slide.Edit("[-0.1, 0.1]", "[-most, most]")}constants: {{most: {share * push}}}",
                share => $"{Slide}delay: [0, {share * delay}]",
            ],
            widened => Assert.Equal((true, false), (Passes(widened(1), rows), Passes(widened(0.5), rows))));
    }

    [Theory]
    [InlineData(0, 2.0, 2.3)]
    [InlineData(20, 2.2, 2.7)]
    public void A_mass_that_changes_is_contradicted_soon_after_even_across_a_gap(
        int lost, double earliest, double latest)
    {
        var rows = Rows(laterMass: 2.8).Where((_, k) => k < 200 || k >= 200 + lost);

        Assert.InRange(Follow(Slide, rows).FirstContradiction!.Value.Time, earliest, latest);
        Assert.Null(Follow(Slide.Edit("[1, 3]", "{range: [1, 3], drift: 100}"), rows).FirstContradiction);
    }

    [Theory]
    [InlineData("measured: false, initial: [-0.01, 0.01]")]
    [InlineData("error: 0.001")]
    public void The_filter_would_have_stepped_in_before_the_log_crosses_a_barrier(string speed)
    {
        var rows = Rows(force: k => k < 50 ? 0.5 : 4).Take(170).ToList();
        var crossing = rows.First(row => row[1] > 1)[0];

        var run = Replay(
            Slide.Edit("measured: false, initial: [-0.01, 0.01]", speed) + "barriers: {wall: x <= 1}", rows);

        Assert.Equal(0, run.ExitCode);
        var times = run.Json.GetProperty("intervention_times").EnumerateArray().Select(Pair).ToList();
        Assert.InRange(times[0].Low, 0.5, crossing - 0.1);
        Assert.Equal(rows[^1][0], times[^1].High);
    }

    [Fact]
    public void A_log_that_checks_nothing_bears_nothing_out()
    {
        var run = Replay(Slide, Rows().Take(1));

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("could be checked", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_plant_of_one_state_shows_an_unknown_that_is_lost_in_the_noise_of_any_one_sample()
    {
        const string Leak = """
            version: 2
            name: Leak
            sample_time: 0.01
            states: {x: {range: [-5, 5], error: 0.01}}
            inputs: {force: [-20, 20]}
            unknowns: {leak: [1, 3]}
            dynamics: {x: force - leak}
            """;

        var run = Follow(Leak, Enumerable.Range(0, 200).Select(k => new[] { k * SampleTime, k * SampleTime, 3, 0 }));

        Assert.InRange(run.Unknowns[0].Low, 1.6, 2);
        Assert.InRange(run.Unknowns[0].High, 2, 2.4);
    }

    [Fact]
    public void A_slew_counts_from_the_logged_input_even_with_no_observer()
    {
        var spec = Slide.Edit("measured: false, initial: [-0.01, 0.01]", "error: 0.001")
            .Edit("force: [-20, 20]", "force: {range: [-20, 20], slew: 100}");

        var run = Replay(spec, Rows(force: k => k < 20 ? 0 : 2).Take(50));

        var times = run.Json.GetProperty("intervention_times").EnumerateArray().Select(Pair);
        Assert.Equal(0.2, Assert.Single(times).Low, 9);
        Assert.Equal((0, 1), (run.ExitCode, run.Number("interventions")));
    }

    [Fact]
    public void A_log_of_short_stretches_says_how_little_it_shows()
    {
        var rows = Rows().Where((_, k) => k % 5 < 2).Take(41);

        var run = ToolRun.Of(["replay", _scratch.Spec(Slide), Save(rows)]);

        Assert.Matches(@"only 20 of 41 rows[\s\S]*Not judged", run.Out);
    }

    [Theory]
    [InlineData(100, true)]
    [InlineData(49, false)]
    public void A_widening_does_only_if_it_leaves_most_rows_checked(long left, bool does)
    {
        var spec = SpecReader.Read(Slide, new())!;
        var (key, bounds) = Allowances.Of(spec).Single(each => each.Key == Allowances.Delay);

        var search = new WideningSearch(spec, bounds, wider => wider.Timing.Delay.High > 0.05 ? left : null);

        Assert.Equal(does, search.Run(key, checkedRows: 100).Bounds is not null);
    }

    [Fact]
    public void The_first_value_outside_each_range_is_noted()
    {
        using var file = LogFile.Open(
            Save([[0, 5.0001, 20, 0], [0.01, 1, -25, 9], [0.02, 7, 30, 0], [0.03, 8, 0, 0]]));

        Assert.Collection(
            new Log(file, SpecReader.Read(Slide, new())!, []).Notes,
            note => Assert.Matches(@"\(3\): 'force' is -25 .*as applied", note),
            note => Assert.Matches(@"\(4\): 'x' is 7 .*\[-5, 5\]", note));
    }

    private static (double Low, double High) Pair(JsonElement pair) => (pair[0].GetDouble(), pair[1].GetDouble());

    /// <summary>The time, x as measured, the force and v.</summary>
    private static IEnumerable<double[]> Rows(
        int delaySamples = 0, double jitter = 0, double laterMass = 2, Func<int, double>? force = null)
    {
        force ??= k => k < 0 ? 0 : (k + 10) / 20 % 2 == 0 ? 10 : -10;
        var (random, time, x, v) = (new Random(1), 0.0, 0.0, 0.0);
        for (var k = 0; k < 400; k++)
        {
            yield return [time, x + (0.0001 * Either()), force(k), v];

            var (step, rate) = (SampleTime + (jitter * Either()), Damping / (k < 200 ? 2 : laterMass));
            var settled = (force(k - delaySamples) + (0.1 * Either())) / Damping;
            x += (settled * step) + ((v - settled) * (1 - Math.Exp(-rate * step)) / rate);
            (v, time) = (settled + ((v - settled) * Math.Exp(-rate * step)), time + step);
        }

        double Either() => (2 * random.NextDouble()) - 1;
    }

    private bool Passes(FormattableString spec, IEnumerable<double[]> rows) =>
        Follow(spec.ToString(CultureInfo.InvariantCulture), rows).Contradictions == 0;

    private ObserverRun Follow(string text, IEnumerable<double[]> rows)
    {
        var spec = SpecReader.Read(text, new())!;
        using var file = LogFile.Open(Save(rows));
        var run = new ObserverRun(spec);
        foreach (var row in new Log(file, spec, []).Rows()) run.Step(row);
        return run;
    }

    private ToolRun Replay(string spec, IEnumerable<double[]> rows, params string[] options) =>
        ToolRun.Of(["replay", _scratch.Spec(spec), Save(rows), "--json", .. options]);

    private string Save(IEnumerable<double[]> rows) => _scratch.Spec(
        "t,x,force,v\n" + string.Concat(rows.Select(row => string.Join(',', row.Select(Figures.Exact)) + "\n")),
        "log.csv");
}
