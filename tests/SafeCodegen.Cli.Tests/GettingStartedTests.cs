using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests;

/// <summary>Follows docs/getting-started.md.</summary>
public sealed class GettingStartedTests : IDisposable
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/getting-started.md"));

    private readonly Scratch _scratch = new();

    public GettingStartedTests() => ToolRun.Of("init", _scratch.PathOf("Cart"));

    private string Spec => _scratch.PathOf("Cart.safe.yaml");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_first_spec_is_proved_for_all_time_and_survives_a_hostile_command()
    {
        var (check, stress) = (ToolRun.Of("check", Spec), ToolRun.Of("stress", Spec, "--hostile", "--runs", "12"));

        Assert.Equal(("", "Cart: proved safe for all time, from a safe start."), (check.Error, check.Out.Split('\n')[0]));
        Assert.Contains("Every step was proved, and no link was ever negative.", stress.Flat, StringComparison.Ordinal);
    }

    [Fact]
    public void The_spec_with_a_backup_drives_up_to_its_wall_with_every_step_proved()
    {
        ToolRun.Of("init", _scratch.PathOf("Lorry"), "--backup");
        var run = ToolRun.Of("simulate", _scratch.PathOf("Lorry.safe.yaml"), "--json");

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Equal("null", run.Json.GetProperty("first_trouble_time").GetRawText());
        Assert.InRange(run.Json.GetProperty("min_margins").GetProperty("wall").GetDouble(), 0, 0.5);
    }

    [Fact]
    public void The_programs_print_what_they_say()
    {
        var programs = Regex.Matches(Page, "```csharp\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value).ToList();
        var cart = SpecCompiler.Compile(File.ReadAllText(Spec), new() { RootNamespace = "Rig" });
        var files = programs.Select((program, i) => AsClass($"Program{i}", program));
        var assembly = CompiledSpec.Load(cart with { Files = [.. cart.Files, .. files] }).Assembly;

        Assert.Equal(2, programs.Count);
        Assert.All(programs.Index(), program =>
        {
            using var output = new StringWriter(CultureInfo.InvariantCulture);
            assembly.GetType($"Program{program.Index}")!.GetMethod("Run")!.Invoke(null, [output]);
            Assert.Equal(Regex.Match(program.Item, @"WriteLine\(.*\); // (.*)").Groups[1].Value, output.ToString().TrimEnd());
        });
    }

    /// <summary>Top-level statements as a method, whose <c>Console</c> is a writer that the test reads.</summary>
    private static GeneratedFile AsClass(string name, string program) => new(
        GeneratedKind.Controller, $"{name}.cs", name, Regex.Replace(
            program, @"\A((?:using .*;\n)+)([\s\S]*)",
            $"$1internal static class {name} {{ public static void Run(System.IO.TextWriter Console) {{ $2 }} }}"));
}
