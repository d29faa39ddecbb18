using System.Diagnostics;
using System.Runtime.Versioning;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Tests.Robots;

namespace SafeCodegen.Cli.Tests;

/// <summary>Writing results costs the user no file, and leaves none behind.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class OutputFileTests : IDisposable
{
    private static readonly string Text = Repository.CaseText("pulse");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--csv plant.txt", "SPEC")]
    [InlineData("--csv link.csv", "SPEC")]
    [InlineData("--report here/here/plant.txt", "SPEC")]
    [InlineData("--charts here", "SPEC")]
    [InlineData("--csv other.csv", ".yaml")]
    [InlineData("--csv a --report a", "--report")]
    [InlineData("--csv a --report here/a", "--report")]
    [InlineData("--csv a --charts a", "--charts")]
    [InlineData("--csv out/path.svg --charts out", "--csv")]
    [InlineData("--csv loop", "loop")]
    public void A_result_goes_over_no_other_file_of_the_command(string options, string cause)
    {
        var (spec, other) = (_scratch.Spec(Text, "plant.txt"), _scratch.Spec(Text, "other.safe.yaml"));
        foreach (var (link, target) in new[]
        {
            ("link.csv", "plant.txt"), ("path.svg", "link.csv"), ("here", "."), ("other.csv", other), ("loop", "loop"),
        })
        {
            File.CreateSymbolicLink(_scratch.PathOf(link), target);
        }

        var run = ToolRun.Of(
            ["simulate", spec, .. options.Split(' ').Select(word => word[0] == '-' ? word : _scratch.PathOf(word))]);

        Assert.Equal((2, Text, Text), (run.ExitCode, File.ReadAllText(spec), File.ReadAllText(other)));
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain(_scratch.Entries, name => name is "a" or ['.', ..]);
    }

    [Theory]
    [InlineData("simulate", "--csv", "crane.urdf")]
    [InlineData("stress", "--report", "link.html")]
    [InlineData("compare", "--report", "crane.urdf")]
    public void A_result_goes_over_no_file_that_the_spec_names(string command, string option, string name)
    {
        var urdf = _scratch.Spec(Crane.Urdf, "crane.urdf");
        File.CreateSymbolicLink(_scratch.PathOf("link.html"), urdf);

        var run = ToolRun.Of(command, _scratch.Spec(Crane.Spec), option, _scratch.PathOf(name));

        Assert.Equal((2, Crane.Urdf), (run.ExitCode, File.ReadAllText(urdf)));
        Assert.Contains("the spec reads that file", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_keeps_its_mode_and_a_read_only_one_its_text()
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        var path = _scratch.Spec("old", "run.csv");
        File.SetUnixFileMode(path, Mode);

        WholeFile.WriteAll([(path, "new")]);

        Assert.Equal((Mode, "new"), (File.GetUnixFileMode(path), File.ReadAllText(path)));
        File.SetUnixFileMode(path, UnixFileMode.UserRead);
        Assert.Throws<ToolException>(() => WholeFile.WriteAll([(path, "newer")]));
    }

    [Fact]
    public async Task A_pipe_is_written_to_and_stays_a_pipe()
    {
        var pipe = _scratch.PathOf("pipe");
        await Process.Start("mkfifo", pipe).WaitForExitAsync();
        using var reader = Process.Start(new ProcessStartInfo("cat", pipe) { RedirectStandardOutput = true })!;

        WholeFile.WriteAll([(pipe, "rows")]);

        Assert.Equal(0, new FileInfo(pipe).Length);
        Assert.Equal("rows", await reader.StandardOutput.ReadToEndAsync());
    }

    [Fact]
    public async Task A_run_that_is_terminated_leaves_no_draft()
    {
        var spec = _scratch.Spec(Text.Edit("duration: 1", "duration: 900000"));
        using var tool = Process.Start(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Tool).Assembly.Location, "simulate", spec, "--csv", _scratch.PathOf("run.csv")]);
        while (_scratch.Entries.Count() == 1 && !tool.HasExited) await Task.Delay(20);

        await Process.Start("sh", ["-c", $"kill -TERM {Figures.Whole(tool.Id)}"]).WaitForExitAsync();
        await tool.WaitForExitAsync();

        Assert.Equal(128 + 15, tool.ExitCode);
        Assert.Equal(["test.safe.yaml"], _scratch.Entries);
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("check", "SPEC")]
    [InlineData("check", "SPEC", "--json")]
    [InlineData("check", "missing", "--json")]
    public void A_full_standard_output_gets_one_line(params string[] call)
    {
        using StringWriter error = new();
        using FullDisk output = new();

        var exitCode =
            Tool.Run([.. call.Select(word => word == "SPEC" ? _scratch.Spec(Text) : word)], new(output, error));

        Assert.Equal(2, exitCode);
        Assert.StartsWith("safecodegen: Cannot ", error.ToString().TrimEnd().Split('\n')[^1], StringComparison.Ordinal);
        Assert.DoesNotContain("Exception", error.ToString(), StringComparison.Ordinal);
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string? value) => throw new IOException("No space left on device");

        public override void WriteLine(string? value) => Write(value);
    }
}
