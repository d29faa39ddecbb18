using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Tests.Simulation;

public class SimulatorTests
{
    public static TheoryData<string, Func<double, double>> HopelessSlopes => new()
    {
        { "too stiff", x => -1e9 * x },
        { "blows up in finite time", x => 5 * x * x },
        { "grows without bound", x => 100 * x },
        { "leaves its domain", x => -5 - Math.Sqrt(x) },
    };

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(112)] // Just past where four RK4 substeps turn unstable.
    [InlineData(10_000)]
    public void A_held_input_gives_the_exact_solution_however_fast_the_plant(double rate)
    {
        var samples = new Toy { Law = _ => 0.25 * rate }.Samples(new() { Truth = [rate] });

        Assert.Equal(10, samples.Count);
        Assert.All(samples, sample => Assert.Equal(0.25 + (0.75 * Math.Exp(-rate * sample.Time)), sample.State[0], 1e-7));
    }

    [Fact]
    public void Dry_friction_comes_to_rest()
    {
        var toy = new Toy { Slope = (x, _, _) => -2 * Math.Sign(x) };

        Assert.All(toy.Samples(), sample => Assert.Equal(Math.Max(0, 1 - (2 * sample.Time)), sample.State[0], 1e-4));
        Assert.True(toy.Run().IsSafe);
    }

    [Fact]
    public void A_jump_in_the_dynamics_is_resolved_wherever_it_falls_in_a_substep()
    {
        foreach (var place in Enumerable.Range(0, 25).Select(i => 1.5 + (i * 0.001)))
            Assert.Equal(place + (3 * (1.9 - place)), new Toy { Slope = (x, _, _) => x < place ? 1 : 3 }.Samples()[9].State[0], 1e-4);
    }

    [Theory]
    [MemberData(nameof(HopelessSlopes), DisableDiscoveryEnumeration = true)]
    public void A_plant_that_cannot_be_followed_is_unsafe(string kind, Func<double, double> slope)
    {
        var result = new Toy { Slope = (x, _, _) => slope(x), Barrier = (_, _) => 1 }.Run();

        Assert.True(result is { Diverged: true, IsSafe: false, Steps: < 10 }, kind);
    }

    [Fact]
    public void A_barrier_crossed_only_between_samples_is_seen()
    {
        var toy = new Toy { Barrier = (_, time) => Math.Abs(time - 0.35) - 0.01 };
        var result = toy.Run();

        Assert.All(toy.Samples(), sample => Assert.True(sample.Margins[0] > 0));
        Assert.False(result.IsSafe);
        Assert.Equal("wall", result.Closest.Name);
        Assert.Equal(-0.01, result.MinMargin, 1e-12);
        Assert.Equal(0.35, result.Closest.Time, 1e-12);
    }

    [Fact]
    public void A_margin_that_is_NaN_is_a_violation() =>
        Assert.Equal(double.NegativeInfinity, new Toy { Barrier = (x, _) => Math.Sqrt(x - 0.5) }.Run().MinMargin);

    [Fact]
    public void Leaving_an_enforced_range_is_unsafe_though_no_barrier_is_crossed()
    {
        var result = new Toy { Slope = (_, _, _) => -7 }.Run();

        Assert.Equal(1, result.MinMargin);
        Assert.Equal(-1, result.MinRangeMargin, 1e-12);
        Assert.False(result.IsSafe);
    }

    [Fact]
    public void The_figures_are_those_of_a_geometric_decay()
    {
        var status = StepStatus.Modified | StepStatus.Infeasible;
        var result = new Toy { Slope = (_, u, _) => u, Law = x => -5 * x, Status = time => time > 0.65 ? status : StepStatus.Modified }.Run();

        // x halves in every sample.
        Assert.Equal(Math.Sqrt((1 - Math.Pow(0.25, 10)) / 0.75 / 10), result.RmsMiss!.Value, 1e-12);
        Assert.Equal(5 * (1 - Math.Pow(0.5, 9)), result.Variation, 1e-12);
        Assert.Equal((5, 1), (result.MaxInput, result.MinSoftMargin));
        Assert.Equal((10, 3, 0), (result.StepsWith(StepStatus.Modified), result.StepsWith(StepStatus.Infeasible), result.StepsWith(StepStatus.Saturated)));
    }

    [Fact]
    public void Noise_reaches_only_the_controller_and_has_its_deviation()
    {
        var samples = new Toy { Slope = (_, _, _) => 0, Law = x => x - 1, Duration = 1000 }.Samples(new() { Noise = [0.3], Seed = 5 });

        Assert.All(samples, sample => Assert.Equal((1, 1), (sample.State[0], sample.SoftMargin)));
        Assert.Equal(0, samples.Average(sample => sample.Input[0]), 0.01);
        Assert.Equal(0.3, Math.Sqrt(samples.Average(sample => sample.Input[0] * sample.Input[0])), 0.01);
    }

    [Theory]
    [InlineData(0.3, 3)]
    [InlineData(0.7, 7)]
    [InlineData(0.71, 8)]
    [InlineData(0.001, 1)]
    public void The_samples_are_those_before_the_end(double duration, int steps) => Assert.Equal(steps, new Toy { Duration = duration }.Run().Steps);

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        Assert.Throws<ArgumentException>("Truth", () => new Toy().Run(new() { Truth = [1, 2] }));
        Assert.Throws<ArgumentException>("Start", () => new Toy().Run(new() { Start = [double.NaN] }));
        Assert.Throws<ArgumentException>("Noise", () => new Toy().Run(new() { Noise = [-1] }));
    }
}
