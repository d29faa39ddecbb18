using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>Timing, missing sensors, actuators and drift in the simulator, each held against a closed form.</summary>
public class LoopTests
{
    private const string Integrators = """
        version: 2
        name: Late
        sample_time: 0.01
        delay: 0.025
        states:
          x: [-100, 100]
          hidden: {range: [-9, 9], enforce: false, measured: false, initial: [-1, 3]}
          sink: {range: [-999, 999], enforce: false}
        inputs: {u: {range: [-50, 50], initial: 7}, echo: [-50, 50]}
        dynamics: {x: u, hidden: 0, sink: echo}
        scenario: {duration: 4, nominal: {u: 10*t, echo: hidden}}
        """;

    private static readonly Lazy<LoopBench> Late = new(() => new(Integrators));

    private static readonly Lazy<LoopBench> Uneven = new(() =>
        new(Integrators.Edit("delay: 0.025", "delay: [0.005, 0.03]\njitter: 0.002")));

    private static readonly Lazy<LoopBench> Drifting = new(() => new("""
        version: 2
        name: Drifting
        sample_time: 0.01
        states:
          x: {range: [-10, 10], enforce: false}
          loaded: {range: [-99, 99], enforce: false}
          lifted: {range: [-99, 99], enforce: false}
          sink: {range: [-99, 99], enforce: false}
        inputs: {u: [-1, 1], echo: [-50, 50]}
        unknowns: {load: {range: [1, 2], drift: 0.5}}
        parameters:
          lift: {value: 1, range: [0.8, 1.2], error: 0.05, drift: 0.3}
          steered: {value: 0, range: [0, 50], drift: 1}
        dynamics: {x: u, loaded: load, lifted: lift, sink: echo}
        barriers:
          people:
            keep: x <= px
            each: [{px: 30, vx: 0}, {px: 500, vx: 0}]
            columns: {px: {rate: vx, error: 0.1}, vx: {range: [-1, 1], drift: 2}}
        scenario: {duration: 10, nominal: {echo: lift}, parameters: {steered: t}}
        """));

    [Fact]
    public void An_input_acts_from_its_delay_on_and_the_initial_one_until_then()
    {
        Assert.All(Late.Value.Run().Samples, sample =>
            Assert.Equal((7 * Math.Min(sample.Time, 0.025)) + OfSent(sample.Time - 0.025), sample.State[0], 1e-11));

        static double OfSent(double time) =>
            Enumerable.Range(0, 400).Sum(k => 0.1 * k * Math.Clamp(time - (0.01 * k), 0, 0.01));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Samples_last_within_the_jitter_and_at_its_ends_when_hostile(bool hostile)
    {
        var samples = Uneven.Value.Run(new() { Hostile = hostile }).Samples;
        var lengths =
            samples.Zip(samples.Skip(1), (before, after) => Math.Round(after.Time - before.Time, 12)).ToList();

        Assert.InRange(lengths.Min(), 0.008, 0.0081);
        Assert.InRange(lengths.Max(), 0.0119, 0.012);
        Assert.Equal(hostile, lengths.Distinct().Count() == 2);
    }

    [Fact]
    public void Inputs_arrive_in_order_between_the_ends_of_the_delay()
    {
        // The input only rises, so the plant is between one whose inputs all come last and one whose all come first.
        var samples = Uneven.Value.Run().Samples.Skip(10).ToList();
        var shares = samples.Zip(samples.Skip(1), (before, after) =>
        {
            var (latest, earliest) = (Travel(before.Time, after.Time, 0.03), Travel(before.Time, after.Time, 0.005));
            return (after.State[0] - before.State[0] - latest) / (earliest - latest);
        }).Skip(10).ToList();

        Assert.All(shares, share => Assert.InRange(share, -1e-9, 1 + 1e-9));
        Assert.True(shares.Min() < 0.2 && shares.Max() > 0.8);

        double Travel(double from, double to, double delay) => samples.Zip(samples.Skip(1), (sent, next) =>
            sent.Input[0] * Math.Max(0, Math.Min(to, next.Time + delay) - Math.Max(from, sent.Time + delay))).Sum();
    }

    [Fact]
    public void An_unmeasured_state_is_hidden_and_the_law_reads_the_middle_of_the_last_set()
    {
        var (result, samples, relay) = Late.Value.Run(setAt: step => (-100, 100 + (0.02 * step)));

        Assert.All(relay.Given, given => Assert.True(double.IsNaN(given.State[1]) && double.IsFinite(given.State[0])));
        Assert.Equal([1, 0, 0.01, 0.02], samples.Take(4).Select(sample => Math.Round(sample.Wish[1], 9)));
        Assert.Equal((true, 400L, null),
            (result.TruthStayedInSets, result.StepsWith(StepStatus.Backup), result.FirstUnsafeStep));
    }

    [Fact]
    public void A_truth_outside_the_observers_set_is_counted()
    {
        var result = Late.Value.Run(setAt: step => (step is 5 or 6 ? 1e-6 : -100, 100)).Result;

        Assert.Equal((false, 2L, (0.05, "hidden")),
            (result.TruthStayedInSets, result.ObserverMisses, result.FirstObserverMiss));
        Assert.Equal("hidden", Late.Value.Run(new() { Start = [0, 4, 0] }).Result.QuantityOutOfRange);
    }

    [Fact]
    public void A_campaign_starts_an_unmeasured_state_all_over_its_initial_range()
    {
        List<double> starts = [];
        var result = Late.Value.Campaign(new() { Runs = 20, OnRun = run => starts.Add(run.Options.Start![1]) });

        Assert.Equal((-1, 3, 12), (starts.Min(), starts.Max(), starts.Distinct().Count()));
        Assert.Equal((8000L, 100.0), (result.BackupSteps, result.MinMargins["x.min"]));
    }

    [Fact]
    public void An_unknown_drifts_within_its_range_and_speed_and_drives_the_plant()
    {
        var samples = Drifting.Value.Run(new() { Hostile = true }).Samples;
        var loads = samples.ConvertAll(sample => sample.Unknowns[0]);

        Assert.All(loads, load => Assert.InRange(load, 1 - 1e-12, 2 + 1e-12));
        Assert.Equal(0.005, loads.Zip(loads.Skip(1), (before, after) => Math.Abs(after - before)).Max(), 1e-12);
        Assert.Equal(
            loads.Zip(loads.Skip(1), (before, after) => 0.005 * (before + after)).Sum(), samples[^1].State[1], 1e-10);
    }

    [Fact]
    public void A_parameter_is_told_with_its_error_and_a_path_takes_the_place_of_its_drift()
    {
        var (_, samples, relay) = Drifting.Value.Run();
        var means = samples.Zip(samples.Skip(1), (before, after) => (after.State[2] - before.State[2]) / 0.01).ToList();
        var errors = means.Zip(relay.Given, (mean, given) => Math.Abs(given.Parameters[0] - mean));

        Assert.InRange(means.Max() - means.Min(), 0.1, 0.4);
        Assert.InRange(errors.Max(), 0.045, 0.05 + (0.3 * 0.005));
        Assert.All(relay.Given, given => Assert.InRange(given.Parameters[0], 0.8, 1.2));
        Assert.All(samples.Zip(relay.Given), each =>
        {
            Assert.Equal(each.Second.Parameters[0], each.First.Wish[1], 1e-12);
            Assert.Equal(each.First.Time, each.Second.Parameters[1]);
        });
    }

    [Fact]
    public void A_row_follows_its_drifting_rate_and_its_margin_is_the_true_one()
    {
        var (result, samples, relay) = Drifting.Value.Run();
        var speeds = relay.Given.ConvertAll(given => given.Row[1]);
        var travel = speeds.Zip(speeds.Skip(1), (before, after) => 0.005 * (before + after)).Sum();

        Assert.True(result.MarginsAreBounded && Math.Abs(travel) > 0.1);
        Assert.Equal(30 + travel, samples[^1].Margins[0], 1e-9);
        Assert.InRange(
            samples.Zip(relay.Given, (sample, given) => Math.Abs(given.Row[0] - sample.Margins[0])).Max(), 0.09, 0.1);
        Assert.InRange(samples.Min(sample => sample.Margins[0]) - result.MinMargin, 0, 0.01);
    }

    [Theory]
    [InlineData("a: 2*t, b: 0", null, 0)]
    [InlineData("a: t, b: 0.8", "supply", 2)]
    [InlineData("a: if(t < 0.25, 0, 0.21), b: 0", "a.slew", 1)]
    public void A_breach_of_a_slew_or_coupled_limit_is_unsafe(string law, string? broken, int steps)
    {
        var result = new LoopBench($$$"""
            name: Supplied
            sample_time: 0.1
            states: {x: [-9, 9]}
            inputs: {a: {range: [-2, 2], slew: 2}, b: [-2, 2]}
            dynamics: {x: a + b}
            barriers: {supply: a^2 + b^2 <= 1}
            scenario:
              duration: {{{(broken is null ? "0.6" : "0.9")}}}
              nominal:
                {{{law.Replace(", b:", "\n    b:", StringComparison.Ordinal)}}}
            """).Run().Result;

        Assert.Equal((broken is null, broken, steps),
            (result.IsSafe, result.FirstLimitBreach?.Name, result.LimitBreaches));
    }

    [Theory]
    [InlineData(0.05, 0.05)]
    [InlineData(0.3, -0.2)]
    public void A_barrier_is_crossed_only_while_its_unless_does_not_hold(double speed, double leastMargin)
    {
        var result = new LoopBench(FormattableString.Invariant($$$"""
            name: Excused
            sample_time: 0.1
            states: {x: {range: [-9, 9], enforce: false}, v: [-1, 1]}
            inputs: {u: [-1, 1]}
            dynamics: {x: v, v: u}
            barriers: {door: {keep: x <= 0.1, unless: v <= 0.1}}
            backup: {horizon: 1, law: {u: -v}}
            scenario: {duration: 4, start: {v: {{{speed}}}}, nominal: {u: 0}}
            """)).Run().Result;

        Assert.Equal(leastMargin, result.MinMargin, 1e-12);
        Assert.True(result.MarginsAreBounded && result.Links.Count == 0);
    }
}
