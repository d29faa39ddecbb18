using System.Text.RegularExpressions;
using SafeCodegen.Compiler;
using SafeCodegen.Runtime;

namespace SafeCodegen.Generator.Tests;

/// <summary>What can be shown without publishing. <c>tests/embedding</c> does the rest, in <c>.ci/run</c>.</summary>
public class EmbeddingTests
{
    private static readonly string Awkward = File.ReadAllText(Repository.PathOf("tests/embedding/native/awkward.safe.yaml"));

    [Fact]
    public void The_header_declares_exactly_what_the_library_exports()
    {
        var exports = new UserProject().Save("a.safe.yaml", Awkward).Build().GetTypeByMetadataName("App.GrößeExports")!;
        var exported =
            from method in exports.GetMembers().OfType<Microsoft.CodeAnalysis.IMethodSymbol>()
            from attribute in method.GetAttributes()
            select ((string)attribute.NamedArguments[0].Value.Value!, method.Parameters.Length);
        var declared = Regex.Matches(Header(Awkward), @"(\w+)\((.*)\);")
            .Select(call => (call.Groups[1].Value, call.Groups[2].Value == "void" ? 0 : call.Groups[2].Value.Split(',').Length));
        Assert.Equal(16, declared.Count());
        Assert.Equal(declared, exported);
    }

    [Fact]
    public void The_header_has_every_status_with_its_value() => Assert.Equal(
        Enum.GetValues<StepStatus>().Select(flag => (flag.ToString().ToUpperInvariant(), $"{(int)flag}")),
        Regex.Matches(Header(Awkward.Edit("Größe", "Cart")), @"CART_(\w+) = (\d+)")
            .Select(flag => (flag.Groups[1].Value.Replace("_", "", StringComparison.Ordinal), flag.Groups[2].Value)));

    [Fact]
    public void Names_that_become_one_in_ASCII_stay_apart() =>
        Assert.Contains("CART_STATE_u03b8, CART_STATE_u03b8_2, CART_STATES", Header(Awkward.Edit("Größe", "Cart").Edit("register", "u03b8")), StringComparison.Ordinal);

    [Fact]
    public void The_manual_shows_only_code_that_is_built_and_run()
    {
        static string Flat(string code) => Regex.Replace(code, @"\s+", " ").Trim();
        var sources = Directory.GetFiles(Repository.PathOf("tests/embedding"), "*", SearchOption.AllDirectories)
            .Append(Repository.PathOf("generated/SafeCodegen.Examples.App/Program.cs"));
        var built = Flat(string.Concat(sources.Select(File.ReadAllText)));
        var blocks = Regex.Matches(File.ReadAllText(Repository.PathOf("docs/embedding.md")), "```(?:csharp|c|xml)\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(blocks);
        Assert.All(blocks.SelectMany(block => block.Groups[1].Value.Split("// ...")), part => Assert.Contains(Flat(part), built, StringComparison.Ordinal));
    }

    private static string Header(string spec) => SpecCompiler.Compile(spec, new()).Files.Single(file => file.Kind == GeneratedKind.NativeHeader).Text;
}
