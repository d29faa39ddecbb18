using SafeCodegen.Controller.Tests.Guard;

namespace SafeCodegen.C.Tests;

/// <summary>The observer and the backup in float, against a truth in double.</summary>
public class SetSoundnessTests
{
    // As firmware is built, with fused operations where this processor has them.
    private const string Fused = "-O1 -march=native -ffp-contract=fast";

    /// <summary>For a longer campaign, set SET_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("SET_PLANTS", 2)).Select(seed => 3 * seed)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_truth_is_in_the_set_and_no_link_is_negative_while_its_barrier_is_proved(int seed)
    {
        var build = CBuild.From(RandomObservedPlant.Draw(seed));
        var run = ObservedRun.Of(build.CSharp.Design, InFloat(build), seed, runs: 8);
        Assert.Equal((0, 0), (run.Loop.Escapes, run.Contradictions));
        Assert.InRange(run.Loop.LeastPromised, 0, double.MaxValue);
        Assert.NotEqual(0, run.ProvedSteps);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void After_a_plan_the_law_stays_in_its_sets_and_crosses_nothing_up_to_the_horizon(int seed)
    {
        var build = CBuild.From(RandomBackupPlant.Draw(seed));
        var run = PlannedRun.Of(build.CSharp.Design, InFloat(build), seed, runs: 3);
        Assert.Equal((0, 0, 0), (run.Strays, run.Loop.Escapes, run.Contradictions));
        Assert.InRange(run.Loop.LeastPromised, 0, double.MaxValue);
        Assert.NotEqual(0, run.Futures);
    }

    private static CDriven InFloat(CBuild build) =>
        CDriven.Of(build.Instance(Precision.Single, Fused), build.CSharp.Controller(), inLockstep: false);
}
