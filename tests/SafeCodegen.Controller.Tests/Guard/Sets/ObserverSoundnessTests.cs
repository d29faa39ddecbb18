using Xunit.Abstractions;

namespace SafeCodegen.Controller.Tests.Guard;

public class ObserverSoundnessTests(ITestOutputHelper output)
{
    private const int Runs = 8;

    /// <summary>For a longer campaign, set SET_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("SET_PLANTS", 4))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_truth_is_in_the_set_and_no_link_is_negative_while_its_barrier_is_proved(int seed)
    {
        output.WriteLine(RandomObservedPlant.Draw(seed));
        var built = Built.From(RandomObservedPlant.Draw(seed));
        var run = ObservedRun.Of(built.Design, built.Controller(), seed, Runs);
        output.WriteLine($"{run.ProvedSteps} proved steps, least link {run.Loop.LeastPromised:G2}");
        Assert.Equal((0, 0), (run.Loop.Escapes, run.Contradictions));
        Assert.InRange(run.Loop.LeastPromised, 0, double.MaxValue);
        Assert.NotEqual(0, run.ProvedSteps);
    }

    [Fact]
    public void With_half_the_errors_the_truth_leaves_the_set() => Assert.Contains(Enumerable.Range(0, 4), seed =>
    {
        var (design, controller) = ShrunkForms.WithHalfErrors(RandomObservedPlant.Draw(seed));
        return ObservedRun.Of(design, controller, seed, Runs).Loop.Escapes > 0;
    });

    [Fact]
    public void With_shrunk_bounds_some_link_is_negative() => Assert.Contains(Enumerable.Range(0, 4), seed =>
    {
        var (design, controller) = ShrunkForms.WithHopefulBounds(RandomObservedPlant.Draw(seed));
        return ObservedRun.Of(design, controller, seed, Runs).Loop.LeastPromised < 0;
    });
}
