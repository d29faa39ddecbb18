using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests;

public sealed class CommandLineTests : IDisposable
{
    private static readonly string Pillar = Repository.SpecPath("pillar");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("simulat SPEC", "simulat")]
    [InlineData("simulate", "SPEC")]
    [InlineData("simulate --fast SPEC", "--fast")]
    [InlineData("simulate SPEC --method 2", "ebsf, ebsb")]
    [InlineData("simulate CBF --smid", "Kalman filter")]
    [InlineData("simulate SPEC --truth mass=1", "spring, damper")]
    [InlineData("simulate SPEC --truth spring=0,5", "a=1,b=0.5")]
    [InlineData("simulate SPEC --start x=NaN", "not a number")]
    [InlineData("simulate SPEC --start x=1,x=2", "twice")]
    [InlineData("simulate SPEC --noise -1", "negative")]
    [InlineData("simulate nowhere.safe.yaml", "no such file")]
    [InlineData("simulate FOLDER", "folder")]
    [InlineData("simulate SPEC --csv FOLDER", "folder")]
    [InlineData("simulate SPEC --csv SPEC", ".yaml")]
    [InlineData("compare SPEC --report SPEC/report.html", "Cannot write")]
    [InlineData("stress SPEC --runs 0", "at least 1")]
    [InlineData("stress SPEC --runs many", "whole number")]
    [InlineData("stress SPEC --runs", "--runs")]
    [InlineData("stress SPEC --shard 0/2", "from 1 to N")]
    [InlineData("stress SPEC --shard 3/2", "from 1 to N")]
    [InlineData("stress SPEC --runs 1 --shard 2/2", "is empty")]
    [InlineData("generate SPEC", "--out")]
    [InlineData("generate SPEC --out FOLDER --namespace a;b", "namespace")]
    [InlineData("init 9lives", "begin with a letter")]
    public void A_wrong_call_gets_one_line_and_exit_code_2(string line, string cause)
    {
        var spec = _scratch.Spec(Repository.SpecText("pillar"));
        var run = ToolRun.Of([.. line.Split(' ').Select(word => word switch
        {
            "FOLDER" => _scratch.Folder,
            "CBF" => Repository.SpecPath("rover"),
            _ => word.Replace("SPEC", spec, StringComparison.Ordinal),
        })]);

        Assert.Equal((2, ""), (run.ExitCode, run.Out));
        Assert.Contains(cause, Assert.Single(run.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Equal(["test.safe.yaml"], _scratch.Entries);
    }

    [Fact]
    public void Help_names_every_command()
    {
        var help = ToolRun.Of("--help");

        Assert.Equal((0, 2), (help.ExitCode, ToolRun.Of().ExitCode));
        Assert.All(["init", "generate", "check", "simulate", "compare", "stress"], command => Assert.Contains($"  {command} ", help.Out, StringComparison.Ordinal));
    }

    [Fact]
    public void An_error_in_the_spec_is_located_and_leaves_old_results_alone()
    {
        var spec = _scratch.Spec(Repository.SpecText("pillar").Edit("radius^2", "radios^2"));
        File.WriteAllText(_scratch.PathOf("run.csv"), "old");

        var run = ToolRun.Of("simulate", spec, "--json", "--csv", _scratch.PathOf("run.csv"));

        Assert.Equal(1, run.ExitCode);
        Assert.StartsWith($"{spec}(37,38): error SAFE", run.Error, StringComparison.Ordinal);
        Assert.Equal("The spec has 1 error.", run.Json.GetProperty("error").GetString());
        Assert.Equal("old", File.ReadAllText(_scratch.PathOf("run.csv")));
    }

    [Fact]
    public void A_run_that_is_refused_midway_leaves_no_file()
    {
        var run = ToolRun.Of("simulate", Pillar, "--method", "ideal", "--truth", "spring=9", "--csv", _scratch.PathOf("a.csv"), "--report", _scratch.PathOf("a.html"));

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("inside the spec's ranges", run.Error, StringComparison.Ordinal);
        Assert.Empty(_scratch.Entries);
    }

    [Fact]
    public void A_link_is_written_through_and_not_replaced()
    {
        var link = File.CreateSymbolicLink(_scratch.PathOf("latest.csv"), _scratch.PathOf("run.csv")).FullName;

        Output.WholeFile.WriteAll([(link, "new")]);

        Assert.Equal("new", File.ReadAllText(_scratch.PathOf("run.csv")));
    }

    [Fact]
    public void A_huge_file_is_refused_unread()
    {
        using (var file = File.Create(_scratch.PathOf("huge.safe.yaml"))) file.SetLength(100 << 20);

        Assert.Contains("(1,1): error SAFE090", ToolRun.Of("simulate", _scratch.PathOf("huge.safe.yaml")).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_spec_without_a_scenario_generates_but_does_not_run()
    {
        var spec = _scratch.Spec(Repository.SpecText("pillar").Split("scenario:")[0]);
        var run = ToolRun.Of("stress", spec);

        Assert.Equal((0, 1), (ToolRun.Of("generate", spec, "--out", _scratch.Folder).ExitCode, run.ExitCode));
        Assert.Contains("Add a 'scenario'", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Generate_writes_the_compilers_text_from_a_file_in_any_encoding()
    {
        File.WriteAllText(_scratch.PathOf("wide.safe.yaml"), Repository.SpecText("pillar"), System.Text.Encoding.Unicode);
        var expected = Assert.Single(SpecCompiler.Compile(Repository.SpecText("pillar"), new() { RootNamespace = "My.App" }).Files);

        var run = ToolRun.Of("generate", _scratch.PathOf("wide.safe.yaml"), "--out", _scratch.PathOf("new/folder"), "--namespace", "My.App", "--json");

        var written = Assert.Single(Directory.GetFiles(_scratch.PathOf("new/folder")));
        Assert.Equal(written, run.Json.GetProperty("files")[0].GetString());
        Assert.Equal(System.Text.Encoding.UTF8.GetBytes(expected.Text), File.ReadAllBytes(written));
    }

    [Fact]
    public void Init_writes_a_spec_that_works_and_never_overwrites()
    {
        var spec = _scratch.PathOf("my-cart.safe.yaml");
        Assert.Equal(0, ToolRun.Of("init", _scratch.PathOf("my-cart")).ExitCode);
        var run = ToolRun.Of("simulate", spec, "--json");

        Assert.Equal((0, "", "MyCart"), (run.ExitCode, run.Error, run.Json.GetProperty("name").GetString()));
        Assert.InRange(run.Number("min_margin"), 0, 0.3);
        Assert.Equal(0, ToolRun.Of("stress", spec).ExitCode);
        Assert.Equal(Compiler.Reading.SpecSchema.Json, File.ReadAllText(_scratch.PathOf(File.ReadLines(spec).First().Split("$schema=")[1])));

        File.WriteAllText(spec, "mine");
        Assert.Equal((2, "mine"), (ToolRun.Of("init", spec).ExitCode, File.ReadAllText(spec)));
        Assert.Equal(0, ToolRun.Of("init", _scratch.PathOf("Second")).ExitCode);
    }
}
