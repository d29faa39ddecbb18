using System.Text.RegularExpressions;

namespace SafeCodegen.Controller.Tests.Guard;

public partial class SoundnessTests
{
    private const int Runs = 10;

    /// <summary>For a longer campaign, set GUARD_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("GUARD_PLANTS", 10))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_link_is_negative_while_its_barrier_is_proved(int seed) => AssertSound(RandomGuardedPlant.Draw(seed), "cbf", seed);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Nor_under_the_default_method_of_a_matched_plant(int seed) => AssertSound(RandomGuardedPlant.DrawMatched(seed), "ebsf", seed);

    /// <summary>This shows that the runs press against the boundary in proved steps.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_a_tube_that_is_shrunk_to_its_start_some_link_is(bool isMatched) =>
        Assert.Contains(Enumerable.Range(0, 10), seed =>
        {
            var spec = isMatched ? RandomGuardedPlant.DrawMatched(seed) : RandomGuardedPlant.Draw(seed);
            var (design, controller) = Tampered.Build(spec, text => Sweep().Replace(text, "${1}0.0"));
            return HostileRun.Of(design, controller, seed, Runs).LeastProvedLink < 0;
        });

    [GeneratedRegex(@"(Interval\.Sweep\([^,]+, )SampleTime")]
    private static partial Regex Sweep();

    private static void AssertSound(string spec, string method, int seed)
    {
        var built = Built.From(spec);
        var controller = built.Controller();
        var run = HostileRun.Of(built.Design, controller, seed, Runs);
        Assert.Equal(method, controller.Info.Method);
        Assert.NotEqual(0, run.ProvedSteps);
        Assert.InRange(run.LeastProvedLink, 0, double.MaxValue);
        Assert.Equal(0, run.Contradictions);
    }
}
