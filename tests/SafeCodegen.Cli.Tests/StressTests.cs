namespace SafeCodegen.Cli.Tests;

public class StressTests
{
    private static readonly string[] Call =
        ["stress", Repository.SpecPath("wing-rock"), "--runs", "9", "--seed", "3", "--smid", "--noise", "roll=0.001,rate=0.01", "--spread", "0.2", "--json"];

    [Fact]
    public void The_replay_command_repeats_the_worst_run_exactly()
    {
        var worst = ToolRun.Of(Call).Json.GetProperty("worst");
        var options = worst.GetProperty("replay").GetString()!.Split(' ').SkipWhile(word => !word.StartsWith("--", StringComparison.Ordinal));

        var replay = ToolRun.Of(["simulate", Call[1], .. options, "--json"]);

        Assert.True(System.Text.Json.JsonElement.DeepEquals(worst.GetProperty("result"), replay.Json), replay.Out);
    }

    [Fact]
    public void Threads_change_nothing_and_shards_share_the_same_runs()
    {
        var whole = ToolRun.Of([.. Call, "--threads", "1"]);
        ToolRun[] shards = [ToolRun.Of([.. Call, "--shard", "1/2"]), ToolRun.Of([.. Call, "--shard", "2/2"])];

        Assert.Equal(whole, ToolRun.Of([.. Call, "--threads", "4"]));
        Assert.Equal([5, 4], shards.Select(shard => shard.Number("runs")));
        Assert.Equal(whole.Number("min_margin"), shards.Min(shard => shard.Number("min_margin")));
    }

    [Fact]
    public void Violations_fail_the_command()
    {
        var run = ToolRun.Of("stress", Repository.SpecPath("wing-rock"), "--runs", "4", "--noise", "5");

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("4 violations in 4 runs", run.Out, StringComparison.Ordinal);
    }
}
