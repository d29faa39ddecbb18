using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>Disturbances, parameters, sensors and the nominal law, each held against a closed form.</summary>
public class GeneralPlantTests
{
    private const double SampleTime = 0.01;

    // The input passes unchanged, so that it shows what the controller measured.
    private static readonly Lazy<CompiledSpec> Spec = new(() => Scenarios.Load("""
        name: Bench
        sample_time: 0.01
        states:
          held: {range: [-100, 100], enforce: false, error: 0.25}
          pushed: {range: [-100, 100], enforce: false}
          swayed: {range: [-100, 100], enforce: false}
          lifted: {range: [-100, 100], enforce: false}
          first: {range: [-1e6, 1e6], enforce: false}
          second: {range: [-50, 50], enforce: false}
          far: {range: [-1e9, 1e9], enforce: false}
        inputs: {echo: [-2, 3], free: [-.inf, .inf]}
        unknowns: {drift: [0, 1]}
        disturbances: {gust: [-1, 2], wave: [-1, 1]}
        parameters: {lift: {value: 0, range: [0, 20]}}
        dynamics: {held: 0, pushed: gust, swayed: wave, lifted: lift, first: echo, second: 4*free, far: first + drift}
        barriers: {wall: {keep: far <= 1e8, alpha: 2}}
        controller: {method: cbf, guard: false}
        scenario:
          duration: 10
          start: {held: 1}
          truth: {drift: 0.75}
          nominal: {echo: held, free: lift/100 + t/1000}
          disturbances: {wave: cos(7*t)}
          parameters: {lift: 1 + t}
        """));

    [Fact]
    public void The_plant_sees_paths_all_through_a_sample_and_the_nominal_law_sees_them_at_it() => Assert.All(Samples(new()), sample =>
    {
        var time = sample.Time;
        Assert.Equal(Math.Sin(7 * time) / 7, sample.State[2], 1e-10);
        Assert.Equal(time + (time * time / 2), sample.State[3], 1e-10);
        Assert.Equal(((1 + time) / 100) + (time / 1000), sample.Wish[1], 1e-15);
    });

    [Fact]
    public void A_disturbance_without_a_path_jumps_between_its_ends_inside_samples()
    {
        var samples = Samples(new() { Seed = 3 });
        var means = samples.Zip(samples.Skip(1), (before, after) => (after.State[1] - before.State[1]) / SampleTime).ToList();

        Assert.Equal([-1, 2], samples.Select(sample => sample.Disturbances[0]).Distinct().Order());
        Assert.All(means, mean => Assert.InRange(mean, -1 - 1e-12, 2 + 1e-12));
        Assert.InRange(means.Count(mean => mean is > -0.999 and < 1.999), 5, 60);
        Assert.NotEqual(samples[^1].State[1], Samples(new() { Seed = 4 })[^1].State[1]);
    }

    [Fact]
    public void Sensor_errors_fill_their_bounds_and_reach_the_nominal_law()
    {
        var errors = Samples(new()).ConvertAll(sample => sample.Wish[0] - 1);

        Assert.InRange(errors.Min(), -0.25, -0.24);
        Assert.InRange(errors.Max(), 0.24, 0.25);
        Assert.Equal(0.25 / Math.Sqrt(3), Math.Sqrt(errors.Average(error => error * error)), 0.01);
    }

    [Fact]
    public void Hostile_errors_sit_at_their_bounds_and_never_past_them()
    {
        var (sensors, random) = (new Sensors([0.1], noise: null, new() { Hostile = true }), new Random(1));
        var errors = Enumerable.Range(0, 2000).Select(_ => 100 * random.NextDouble())
            .Select(truth => (decimal)(sensors.Measure([truth])[0] - truth)).ToList();

        Assert.All(errors, error => Assert.InRange(Math.Abs(error), 0.1m - 1e-13m, 0.1m));
        Assert.InRange(errors.Count(error => error > 0), 600, 1400);
    }

    [Fact]
    public void A_hostile_input_jumps_between_the_limits_about_twenty_times()
    {
        var runs = Enumerable.Range(0, 8).Select(seed => Samples(new() { Hostile = true, Seed = seed })).ToList();
        var wishes = runs.SelectMany(run => run).Select(sample => sample.Wish).ToList();

        Assert.Equal([-2, 3], wishes.Select(wish => wish[0]).Distinct().Order());
        Assert.InRange(runs.Average(run => run.Zip(run.Skip(1)).Count(pair => !pair.First.Wish.SequenceEqual(pair.Second.Wish))), 15, 25);

        // With no limits: what takes 'second' across its range of 100 in ten samples.
        Assert.All(wishes, wish => Assert.Equal(100 / (4 * 10 * SampleTime), Math.Abs(wish[1]), 1e-9));
    }

    [Fact]
    public void Links_are_those_of_the_true_plant() => Assert.All(Samples(new() { Truth = [0.3] }), sample =>
        Assert.Equal((2 * (1e8 - sample.State[6])) - (sample.State[4] + 0.3), sample.Links[1], 1e-6));

    [Fact]
    public void A_held_input_moves_an_integrator_by_its_product_to_within_one_rounding()
    {
        var samples = Samples(new() { Start = [1, 0, 0, 0, 12345.678, 0, 0] });

        Assert.All(samples.Zip(samples.Skip(1)), pair =>
            Assert.Equal(pair.First.Input[0] * SampleTime, pair.Second.State[4] - pair.First.State[4], 0.51 * (Math.BitIncrement(12345.678) - 12345.678)));
    }

    [Fact]
    public void Any_names_a_tracked_let_and_a_divisor_at_zero_in_a_branch_not_taken_all_run()
    {
        using var scratch = new Scratch();
        var spec = scratch.Spec("""
            name: Awkward
            sample_time: 0.02
            states: {time: [-3, 3], velocity: [-3, 3]}
            inputs: {links: [-5, 5], outputs: [-5, 5]}
            disturbances: {disturbances: [-0.1, 0.1]}
            parameters: {margin: {value: 0, range: [0, 1]}}
            let: {row: time + velocity, state: time - velocity}
            dynamics: {time: links + disturbances, velocity: outputs}
            barriers: {wall: "time <= 1 + if(margin > 0.5, 1/margin, 0)"}
            controller: {guard: false}
            scenario: {duration: 3, track: {row: 1, state: 0.2}, disturbances: {disturbances: 0}}
            """);

        var run = ToolRun.Of("simulate", spec, "--json", "--csv", scratch.PathOf("run.csv"), "--report", scratch.PathOf("run.html"));

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        var csv = new Csv(scratch.PathOf("run.csv"));
        Assert.Equal(csv["time"].Zip(csv["velocity"], (first, second) => first + second), csv["output.row"]);
        Assert.Equal(0.6, csv["time"][^1], 1e-3);
    }

    private static List<Sample> Samples(SimulationOptions options) => Spec.Value.Samples(options);
}
