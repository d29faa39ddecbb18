using SafeCodegen.Compiler;
using Xunit.Abstractions;

namespace SafeCodegen.Controller.Tests.Guard;

public class BackupSoundnessTests(ITestOutputHelper output)
{
    private const int Runs = 3;

    /// <summary>For a longer campaign, set SET_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("SET_PLANTS", 4))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void After_a_plan_the_law_stays_in_its_sets_and_crosses_nothing_up_to_the_horizon(int seed)
    {
        output.WriteLine(RandomBackupPlant.Draw(seed));
        var built = Built.From(RandomBackupPlant.Draw(seed));
        var run = PlannedRun.Of(built.Design, built.Controller(), seed, Runs);
        output.WriteLine($"{run.Futures} plans followed, least margin {run.Loop.LeastPromised:G2}");
        Assert.Equal((0, 0, 0), (run.Strays, run.Loop.Escapes, run.Contradictions));
        Assert.InRange(run.Loop.LeastPromised, 0, double.MaxValue);
        Assert.NotEqual(0, run.Futures);
    }

    [Fact]
    public void The_vehicle_is_rolled_out_in_its_own_frame() => Assert.Contains(
        "TurnToBodyFrame", Built.From(RandomBackupPlant.Draw(0)).Text(GeneratedKind.Controller), StringComparison.Ordinal);

    [Fact]
    public void With_half_the_errors_the_law_leaves_the_sets() => Assert.Contains(Enumerable.Range(1, 4), seed =>
    {
        var (design, controller) = ShrunkForms.WithHalfErrors(RandomBackupPlant.Draw(seed));
        return PlannedRun.Of(design, controller, seed, Runs).Strays > 0;
    });

    [Fact]
    public void With_shrunk_bounds_the_law_crosses_a_barrier() => Assert.Contains(Enumerable.Range(1, 4), seed =>
    {
        var (design, controller) = ShrunkForms.WithHopefulBounds(RandomBackupPlant.Draw(seed));
        return PlannedRun.Of(design, controller, seed, Runs).Loop.LeastPromised < 0;
    });
}
