using System.Text.RegularExpressions;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;

namespace SafeCodegen.Controller.Tests;

public partial class ManualTests
{
    private static readonly string[] Pages =
        [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

    /// <summary>Each example runs, and prints exactly what the comments after its <c>WriteLine</c>s say.</summary>
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/api.md")]
    [InlineData("docs/backup.md")]
    [InlineData("docs/guarantees.md")]
    [InlineData("docs/observer.md")]
    public void The_examples_print_what_they_say(string page)
    {
        var examples = Blocks(page, "csharp");
        var methods = examples.Select((example, i) =>
            $"public static void Run{i}(System.IO.TextWriter Console) {{\n{UsingLine().Replace(example, "")}}}\n");
        var program = new GeneratedFile(GeneratedKind.Scenario, "Manual.cs", "Manual",
            $"#pragma warning disable CS1591\nusing System;\nusing SafeCodegen.Runtime;\npublic static class Manual {{\n{string.Concat(methods)}}}");
        var pendulum = SpecCompiler.Compile(Repository.SpecText("pendulum").WithFleet(), new());
        var others = new[] { "agv", "moving-obstacles", "servo", "swing" }.SelectMany(name => Built.Example(name).Result.Files);
        var manual = CompiledSpec.Load(pendulum with { Files = [.. pendulum.Files, .. others, program] })
            .Assembly.GetType("Manual")!;
        Assert.NotEmpty(examples);
        for (var i = 0; i < examples.Count; i++)
        {
            using var output = new StringWriter(System.Globalization.CultureInfo.InvariantCulture) { NewLine = "\n" };
            manual.GetMethod($"Run{i}")!.Invoke(null, [output]);
            var promised = Promise().Matches(examples[i]).Select(match => match.Groups[1].Value + "\n");
            Assert.Equal(string.Concat(promised), output.ToString());
        }
    }

    [Fact]
    public void The_first_example_is_a_guarded_one_and_is_short()
    {
        var example = Blocks("README.md", "yaml")[0];
        Assert.Equal(Repository.SpecText("servo"), example);
        Assert.InRange(example.Count(letter => letter == '\n'), 1, 24);
    }

    [Fact]
    public void Every_link_leads_somewhere_and_the_readme_lists_every_page()
    {
        foreach (var page in Pages)
        {
            foreach (var link in Link().Matches(File.ReadAllText(page)).Select(match => match.Groups))
            {
                var target = link[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link[1].Value);
                Assert.True(Path.Exists(target), $"{page}: {link[0]}");
                if (!link[2].Success) continue;
                Assert.Contains(link[2].Value, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor));
            }
        }

        Assert.All(Pages.Skip(1), page =>
            Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Pages[0]), StringComparison.Ordinal));

        static string Anchor(string heading) => string.Concat(heading.TrimStart('#', ' ').Replace(' ', '-')
            .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Select(char.ToLowerInvariant));
    }

    private static List<string> Blocks(string page, string language) =>
        [.. File.ReadAllText(Repository.PathOf(page)).Split("```")
            .Where(part => part.StartsWith(language + "\n", StringComparison.Ordinal))
            .Select(part => part[(language.Length + 1)..])];

    [GeneratedRegex(@"^using [\w.]+;\n", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(@"WriteLine\(.*\); // (.*)")]
    private static partial Regex Promise();

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();
}
