namespace SafeCodegen.Cli.Tests;

/// <summary>After an unproved step, the tool names the barrier that was the cause.</summary>
public sealed class BlameTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_build_s_witness_is_quoted_where_it_is_of_that_barrier()
    {
        var run = ToolRun.Of("simulate", _scratch.Spec(Repository.CaseText("one-lost")));
        Assert.Contains("The guard could not prove 'a' at x=", run.Flat, StringComparison.Ordinal);
        Assert.Contains("No input within the limits holds 'a'", run.Flat, StringComparison.Ordinal);
    }

    [Fact]
    public void And_not_where_it_is_of_another()
    {
        // Neither can be held. The build finds the first, and the run meets the second.
        var spec = _scratch.Spec(Repository.CaseText("one-lost").Edit("y: w}", "y: w + 3}"));
        var run = ToolRun.Of("simulate", spec);
        Assert.Contains("holds 'a'", run.Error, StringComparison.Ordinal);
        Assert.Contains("The guard could not prove 'b' at x=", run.Flat, StringComparison.Ordinal);
        Assert.DoesNotContain("holds 'a'", run.Flat, StringComparison.Ordinal);
        var named = ToolRun.Of("simulate", spec, "--json").Json.GetProperty("first_unproved_barriers");
        Assert.Equal(["b"], named.EnumerateArray().Select(name => name.GetString()));
    }

    [Theory]
    [InlineData("start-in-doubt", "'wall' may be -0.02")]
    [InlineData("start-unknown", "link 2 of 'x.max' may be -0.3")]
    public void Check_names_the_link_that_a_start_leaves_in_doubt(string name, string finding)
    {
        var run = ToolRun.Of("check", _scratch.Spec(Repository.CaseText(name)), "--json");
        Assert.False(run.Flag("start_is_provable"));
        var start = run.Json.GetProperty("conditions").GetProperty("start");
        Assert.Contains(finding, start.GetProperty("finding").GetString(), StringComparison.Ordinal);
    }
}
