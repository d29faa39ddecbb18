using System.Text;

namespace SafeCodegen.Cli.Tests;

public sealed class UpgradeTests : IDisposable
{
    private const string Cart = """
        # A cart.
        name: Cart
        sample_time: 0.01  # 100 Hz
        states:
          x: [-2, 2]  # metres
          v: [-2, 2]
        inputs: [u]
        unknowns: {m: [1, 2]}
        dynamics: {x: v, v: u/m}
        barriers:
          wall: x <= 1

        # Into the wall.
        scenario: {duration: 2, track: {x: 1.5}}

        """;

    private const string Json = """
        {"name": "Cart", "sample_time": 0.01, "states": {"x": [-2, 2]}, "inputs": ["u"], "dynamics": {"x": "u"}}
        """;

    private readonly Scratch _scratch = new();

    public static TheoryData<string, string, string> Layouts => new()
    {
        { "name: Cart", "name: Cart\nVersion: 1 # old", "Version: 2 # old" },
        { "inputs:", "controller:\ninputs:", "controller: {outputs: [x], alpha: " },
        { "inputs:", "controller: {}\ninputs:", "controller: {outputs: [x], alpha: " },
        { "inputs:", "Controller: {\"alpha\": 2}\ninputs:", ", \"alpha\": 2}" },
        { "inputs:", "controller:\n    # Slowly.\n    alpha: 2\ninputs:", "\n    # Slowly.\n    alpha: 2\n" },
        { "# Into the wall.\nscenario: {duration: 2, track: {x: 1.5}}\n", "...\n", "controller:\n  alpha: " },
        { "\n\n# Into the wall.\nscenario: {duration: 2, track: {x: 1.5}}\n", "", "x <= 1\ncontroller:\n  alpha: " },
        { "inputs:", "controller: {kappa: 3}\ninputs:", "wall: {keep: x <= 1, alpha: 1}" },
        {
            "  x: [-2, 2]  # metres\n  v: [-2, 2]", "  v: &both {range: [-2, 2]}\n  x: *both\ncontroller: {kappa: 3}",
            "x: {<<: *both, alpha: 1}"
        },
        { "u/m}", "(u - v)*5000/m - 5000*sin(x)*v}\ncontroller: {lqr: {R: 1e6}}", "guard: false" },
    };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_run_and_the_comments_stay_and_the_user_hears_of_contradictions()
    {
        var spec = _scratch.Spec(Cart);
        var before = CsvOf(spec);
        Assert.Contains("SAFE026", ToolRun.Of("check", spec, "--json").Out, StringComparison.Ordinal);

        var run = ToolRun.Of("upgrade", spec);

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains("will now report contradictions", run.Flat, StringComparison.Ordinal);
        Assert.Equal(before, CsvOf(spec));
        Assert.Matches(
            @"^# A cart.\nversion: 2\nname: (.*\n)+\ncontroller:\n"
            + @"  outputs: \[x\]\n  alpha: \S+\n  delta: \S+\n\n# Into",
            File.ReadAllText(spec));
        Assert.Empty(Cart.Split('\n').Except(File.ReadAllLines(spec)));
        Assert.DoesNotContain("SAFE026", ToolRun.Of("check", spec, "--json").Out, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Keys_go_where_the_layout_has_room(string before, string after, string expected)
    {
        var spec = _scratch.Spec(Cart.Edit(before, after));

        Assert.Equal(0, ToolRun.Of("upgrade", spec).ExitCode);
        Assert.Contains(expected, File.ReadAllText(spec), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("utf-32", "\r")]
    [InlineData("latin1", "\r\n")]
    public void The_file_keeps_its_encoding_and_its_line_ends(string name, string lineEnd)
    {
        var spec = _scratch.PathOf("cart.safe.yaml");
        File.WriteAllBytes(spec, Saved("# 20 °C, \u0081é\n" + Json.Edit("{\"name", "{\n\"name")));

        Assert.Equal(0, ToolRun.Of("upgrade", spec).ExitCode);
        var text = Encoding.GetEncoding(name).GetString(File.ReadAllBytes(spec)).TrimStart('\uFEFF')
            .Replace(lineEnd, "\n", StringComparison.Ordinal);
        Assert.StartsWith("# 20 °C, \u0081é\n{\nversion: 2, \"name\"", text, StringComparison.Ordinal);
        Assert.Equal(Saved(text), File.ReadAllBytes(spec));

        byte[] Saved(string content) =>
            [.. Encoding.GetEncoding(name).GetPreamble(),
                .. Encoding.GetEncoding(name).GetBytes(content.Replace("\n", lineEnd, StringComparison.Ordinal))];
    }

    [Theory]
    [InlineData("name: Cart", "version: 2\nname: Cart", 0, "already")]
    [InlineData("name: Cart", "version: 3\nname: Cart", 1, "Update it")]
    [InlineData("u/m", "u/n", 1, "SAFE012")]
    [InlineData("x: [-2, 2]  # metres\n  v: [-2, 2]", "x:\n  - -2\n  - 2\n  v: [-2, 2]\ncontroller: {kappa: 3}", 1,
        "states.x.alpha: 1")]
    public void What_cannot_be_upgraded_is_left_as_it_is(string before, string after, int exitCode, string reason)
    {
        var text = Cart.Edit(before, after);
        var run = ToolRun.Of("upgrade", _scratch.Spec(text));

        Assert.Equal(
            (exitCode, text), (run.ExitCode, File.ReadAllText(_scratch.PathOf(Assert.Single(_scratch.Entries)))));
        Assert.Contains(reason, run.Out + run.Error, StringComparison.Ordinal);
    }

    private string CsvOf(string spec)
    {
        Assert.Equal(0, ToolRun.Of("simulate", spec, "--csv", _scratch.PathOf("run.csv")).ExitCode);
        return File.ReadAllText(_scratch.PathOf("run.csv"));
    }
}
