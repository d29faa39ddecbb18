using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

public class CampaignTests
{
    private static readonly Toy Marginal = new() { Law = x => -0.1 * x, Barrier = (x, _) => 1.2 - x, Unknowns = Unknowns(3) };
    private static readonly CampaignOptions Varied = new() { Runs = 50, Seed = 7, Noise = [0.1], StartSpread = [0.5] };

    [Fact]
    public void Every_corner_comes_first_and_then_the_draws_are_uniform()
    {
        var plants = Plants(new() { Unknowns = [.. Unknowns(3), new("known", 4, 4, 4)] }, 2008);

        Assert.Equal(8, plants.Take(8).Select(plant => (plant[0], plant[1], plant[2])).Distinct().Count());
        Assert.All(plants.Take(8), plant => Assert.All(plant.Take(3), value => Assert.Equal(1, Math.Abs(value))));
        Assert.All(plants, plant => Assert.Equal(4, plant[3]));
        Assert.All(plants.Skip(8).CountBy(plant => Math.Floor(2 * plant[1])), quarter => Assert.InRange(quarter.Value, 430, 570));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(70)]
    public void Each_of_many_unknowns_reaches_both_ends_within_few_runs(int count)
    {
        var plants = Plants(new() { Unknowns = Unknowns(count) }, 40);

        Assert.All(Enumerable.Range(0, count), i => Assert.Equal((-1, 1), (plants.Min(plant => plant[i]), plants.Max(plant => plant[i]))));
        Assert.Equal(count > 10 ? 20 : 0, plants.Count(plant => Math.Abs(plant[0]) < 1));
    }

    [Fact]
    public void Plants_keep_to_a_set_that_is_not_a_box()
    {
        var radii = Plants(new() { Unknowns = Unknowns(2), ThetaSet = new Disc() }, 1004).Select(plant => double.Hypot(plant[0], plant[1])).ToList();

        Assert.All(radii.Take(4), radius => Assert.Equal(1, radius, 1e-12));
        Assert.All(radii.Skip(4), radius => Assert.True(radius < 1));
        Assert.InRange(radii.Count(radius => radius < 0.5), 210, 290);
    }

    [Fact]
    public void The_runs_depend_on_the_seed_alone()
    {
        var whole = Fingerprints(Varied with { Threads = 1 });

        Assert.Equal(whole, Fingerprints(Varied with { Threads = 8 }));
        Assert.Equal(whole, Enumerable.Range(1, 3).SelectMany(shard => Fingerprints(Varied with { Shard = shard, ShardCount = 3 })).Order());
        Assert.Equal(whole.Take(20), Fingerprints(Varied with { Runs = 20 }));
        Assert.Empty(whole.Intersect(Fingerprints(Varied with { Seed = 8 })));
    }

    [Fact]
    public void The_result_sums_up_the_runs_and_the_worst_repeats()
    {
        var (result, runs) = Run(Marginal, Varied);
        var variations = runs.Select(run => run.Result.Variation).Order().ToList();

        Assert.InRange(result.Violations, 1, 49);
        Assert.Equal(runs.Count(run => run.Result.MinMargin < 0), result.Violations);
        Assert.Equal((variations[24] + variations[25]) / 2, result.MedianVariation);
        Assert.Equal(runs.Min(run => run.Result.MinMargin), result.MinMargin);
        Assert.Equal(result.MinMargin, Marginal.Run(result.Worst!.Options).MinMargin);
    }

    [Fact]
    public void A_run_that_diverges_is_a_violation_and_the_worst()
    {
        var (result, _) = Run(new() { Slope = (x, _, a) => a == 2 ? double.NaN : -x }, new() { Runs = 10 });

        Assert.Equal((10, 1, 1), (result.Runs, result.Violations, result.Diverged));
        Assert.Equal([2], result.Worst!.Options.Truth);
    }

    [Fact]
    public void A_campaign_of_no_runs_is_not_safe() =>
        Assert.False(Run(new(), new() { Runs = 1, Shard = 2, ShardCount = 2 }).Result.IsSafe);

    [Fact]
    public void Starts_outside_the_safe_set_are_drawn_again()
    {
        var starts = Run(new() { Barrier = (x, _) => 1.1 - x }, new() { StartSpread = [2] }).Runs.Select(run => run.Options.Start![0]).ToList();

        Assert.InRange(starts.Min(), -1, -0.8);
        Assert.InRange(starts.Max(), 0.9, 1.1);
        Assert.Throws<ArgumentException>(() => Run(new() { Barrier = (_, _) => -1 }, new() { StartSpread = [2] }));
    }

    [Fact]
    public void Past_its_exact_size_the_median_is_close_and_says_so()
    {
        var (rising, falling) = (new Median(), new Median());
        for (var i = 1; i <= 300_001; i++)
        {
            rising.Add(i * 0.1);
            falling.Add((300_002 - i) * 0.1);
            if (i == 100_000) Assert.Equal((true, ((50_000 * 0.1) + (50_001 * 0.1)) / 2), (rising.IsExact, rising.Value));
        }

        Assert.False(rising.IsExact);
        Assert.Equal(rising.Value, falling.Value);
        Assert.InRange(rising.Value / 15_000.1, 1 - 0.00025, 1);
    }

    private static UnknownQuantity[] Unknowns(int count) => [.. Enumerable.Repeat(new UnknownQuantity("a", -1, 1, 0), count)];

    private static (CampaignResult Result, List<CampaignRun> Runs) Run(Toy toy, CampaignOptions options)
    {
        List<CampaignRun> runs = [];
        var result = Campaign.Run(() => toy with { }, () => toy, options with { OnRun = runs.Add });
        return (result, [.. runs.OrderBy(run => run.Index)]);
    }

    private static List<IReadOnlyList<double>> Plants(Toy toy, int runs) => [.. Run(toy, new() { Runs = runs }).Runs.Select(run => run.Options.Truth!)];

    private static List<(long, double)> Fingerprints(CampaignOptions options) => [.. Run(Marginal, options).Runs.Select(run => (run.Index, run.Result.Variation))];

    private sealed class Disc : IParameterSet
    {
        public bool Contains(ReadOnlySpan<double> theta) => Support(theta) <= 1 + 1e-12;

        public double Support(ReadOnlySpan<double> direction) => double.Hypot(direction[0], direction[1]);

        public void Project(Span<double> theta) => (theta[0], theta[1]) = (theta[0] / Support(theta), theta[1] / Support(theta));
    }
}
