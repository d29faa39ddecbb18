using System.Text.RegularExpressions;
using SafeCodegen.Controller.Tests.Guard;

namespace SafeCodegen.C.Tests;

/// <summary>The guard in float, against a truth in double.</summary>
public partial class SoundnessTests
{
    private const int Runs = 8;

    // As firmware is built, with fused operations where this processor has them.
    private const string Fused = "-O1 -march=native -ffp-contract=fast";

    /// <summary>For a longer campaign, set GUARD_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("GUARD_PLANTS", 6))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_link_is_negative_while_its_barrier_is_proved(int seed)
    {
        var run = Drive(seed, text => text);
        Assert.NotEqual(0, run.ProvedSteps);
        Assert.InRange(run.LeastProvedLink, 0, double.MaxValue);
        Assert.Equal(0, run.Contradictions);
    }

    [Fact]
    public void With_a_tube_that_is_shrunk_to_its_start_some_link_is() =>
        Assert.Contains(Enumerable.Range(0, 10), seed =>
            Drive(seed, text => Sweep().Replace(text, "${1}0")).LeastProvedLink < 0);

    [GeneratedRegex(@"(interval_sweep\([^,]+,\s+)\w*SAMPLE_TIME")]
    private static partial Regex Sweep();

    private static HostileRun Drive(int seed, Func<string, string> tamper)
    {
        var build = CBuild.From(seed % 2 == 0 ? RandomGuardedPlant.Draw(seed) : RandomGuardedPlant.DrawMatched(seed));
        (string Name, string Text)[] files = [.. build.Files(Precision.Single).Select(file => (file.Name, tamper(file.Text)))];
        var instance = new CInstance(new(Precision.Single, Fused, files), Path.GetFileNameWithoutExtension(files[0].Name));
        return HostileRun.Of(build.CSharp.Design, new CDriven(instance, build.CSharp.Controller(), inLockstep: false), seed, Runs);
    }
}
