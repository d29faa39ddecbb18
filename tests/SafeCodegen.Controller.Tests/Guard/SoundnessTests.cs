using System.Text.RegularExpressions;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;

namespace SafeCodegen.Controller.Tests.Guard;

public partial class SoundnessTests
{
    private const int Runs = 12;

    /// <summary>For a longer campaign, set GUARD_PLANTS.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Effort.Of("GUARD_PLANTS", 10))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_link_is_negative_during_a_proved_step(int seed)
    {
        var run = Drive(seed, text => text);
        Assert.InRange(run.ProvedSteps, 500, int.MaxValue);
        Assert.InRange(run.LeastProvedLink, 0, 0.5);
        Assert.Equal(0, run.Contradictions);
    }

    [Fact]
    public void With_a_tube_that_is_shrunk_to_its_start_some_link_is() =>
        Assert.Contains(Enumerable.Range(0, 10), seed =>
            Drive(seed, text => Sweep().Replace(text, "${1}0.0")).LeastProvedLink < 0);

    [GeneratedRegex(@"(Interval\.Sweep\([^,]+, )SampleTime")]
    private static partial Regex Sweep();

    private static HostileRun Drive(int seed, Func<string, string> tamper)
    {
        var result = SpecCompiler.Compile(RandomGuardedPlant.Draw(seed), new());
        var files = result.Files.Select(file => file with { Text = tamper(file.Text) });
        var controller = CompiledSpec.Load(result with { Files = [.. files] }).CreateController();
        var (run, random) = (new HostileRun(result.Design!), new Random(seed));
        for (var i = 0; i < Runs; i++) run.Run(controller, random);
        return run;
    }
}
