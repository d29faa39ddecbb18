using System.Globalization;
using System.Text.RegularExpressions;

namespace SafeCodegen.Cli.Tests;

/// <summary>What can be shown with no C compiler. SafeCodegen.C.Tests does the rest.</summary>
public sealed class GenerateCTests : IDisposable
{
    private const string Cart = """
        name: Cart
        sample_time: 0.01
        states:
          x: [-1, 1]
          v: [-2, 2]
        inputs: {force: [-10, 10]}
        unknowns: {drag: [0, 1]}
        dynamics: {x: v, v: force - drag*v}
        barriers: {wall: x <= 0.5}
        controller: {method: ebsf}

        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("double", "0.01\n")]
    [InlineData("float", "0.01f\n")]
    public void It_writes_one_header_and_one_source_and_says_that_a_fleet_is_left_out(
        string precision, string sampleTime)
    {
        var run = Generate(Cart + "emit: {fleet: true, native: true}", precision);

        Assert.Equal(0, run.ExitCode);
        Assert.Equal(["cart_controller.c", "cart_controller.h", "test.safe.yaml"], _scratch.Entries);
        Assert.Contains("note SAFE137", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("SAFE136", run.Error, StringComparison.Ordinal);
        Assert.Contains($"#define CART_SAMPLE_TIME {sampleTime}", Written("h"), StringComparison.Ordinal);
        Assert.All((Written("h") + Written("c")).Split('\n'), line => Assert.InRange(line.Length, 0, 120));
    }

    [Fact]
    public void The_text_is_the_same_under_every_culture()
    {
        Generate(Cart, "float");
        var expected = Written("h") + Written("c");
        var usual = CultureInfo.CurrentCulture;
        try
        {
            foreach (var culture in new[] { "sv-SE", "tr-TR" })
            {
                CultureInfo.CurrentCulture = new(culture);
                Generate(Cart, "float");
                Assert.Equal(expected, Written("h") + Written("c"));
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData("--language rust", "rust")]
    [InlineData("--language c --precision half", "half")]
    [InlineData("--precision float", "--language c")]
    [InlineData("--language c --scenario", "only in C#")]
    [InlineData("--language c --namespace App", "C has none")]
    public void Options_that_do_not_go_together_are_a_wrong_call(string options, string cause)
    {
        var run = ToolRun.Of(["generate", _scratch.Spec(Cart), "--out", _scratch.Folder, .. options.Split(' ')]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
        Assert.Equal(["test.safe.yaml"], _scratch.Entries);
    }

    [Theory]
    [InlineData("x: [-1, 1]", "x: [-1000001, -1000000]",
        @"\(4,.*warning SAFE136: The range of 'x' is 1 wide.*0\.12 apart")]
    [InlineData("force: [-10, 10]", "force: [-1e10, 1e10]", @"\(6,.*warning SAFE136: The range of 'force' reaches")]
    [InlineData("x: [-1, 1]", "x: {range: [-1, 1], error: 1e-9}", @"\(4,.*warning SAFE136: The error of 'x' is 1e-9")]
    [InlineData("sample_time: 0.01", "sample_time: 1e-6", @"\(2,.*warning SAFE136: The largest move of 'x' .* is 2e-6")]
    [InlineData("ebsf}", "ebsf, smid: {risk: 0.01, noise: 1e-6}}",
        @"\(10,.*warning SAFE136: Rounding 'v' .* by 2\.4e-5")]
    [InlineData("drag*v}", "drag*v + 1e-50*x^2}", "warning SAFE136: .*e-50, which is too small for a float")]
    [InlineData("drag*v}", "drag*v + 1e50*max(0, x - 2)}", "error SAFE135: .*1e50, which a float cannot hold")]
    public void A_scale_that_does_not_fit_a_float_is_said_and_only_for_float(string before, string after, string said)
    {
        var spec = Cart.Edit(before, after);
        var inFloat = Generate(spec, "float");

        Assert.Matches(said, inFloat.Error);
        Assert.Equal(said.StartsWith("error", StringComparison.Ordinal) ? 1 : 0, inFloat.ExitCode);
        Assert.DoesNotMatch("SAFE13[56]", Generate(spec, "double").Error);
    }

    /// <summary><c>.ci/run</c> runs the page's commands as they stand, and with them these files.</summary>
    [Fact]
    public void The_manual_shows_only_code_that_is_built_and_run()
    {
        static string Flat(string code) => Regex.Replace(code, @"\s+", " ").Trim();
        var built = Flat(
            string.Concat(Directory.GetFiles(Repository.PathOf("tests/embedding/c")).Select(File.ReadAllText)));
        var blocks = Regex.Matches(File.ReadAllText(Repository.PathOf("docs/c.md")), "```(?:c|cmake|python)\n(.*?)```",
            RegexOptions.Singleline);
        Assert.Equal(3, blocks.Count);
        Assert.All(blocks.SelectMany(block => block.Groups[1].Value.Split("// ...")),
            part => Assert.Contains(Flat(part), built, StringComparison.Ordinal));
    }

    private ToolRun Generate(string spec, string precision) =>
        ToolRun.Of(
            "generate", _scratch.Spec(spec), "--out", _scratch.Folder, "--language", "c", "--precision", precision);

    private string Written(string extension) => File.ReadAllText(_scratch.PathOf("cart_controller." + extension));
}
