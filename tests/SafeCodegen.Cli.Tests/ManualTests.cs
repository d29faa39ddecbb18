using System.Text.RegularExpressions;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests;

/// <summary>Keeps docs/tool.md in step with the tool.</summary>
public class ManualTests
{
    private static readonly string Manual = File.ReadAllText(Repository.PathOf("docs/tool.md"));

    [Theory]
    [InlineData("generate")]
    [InlineData("simulate")]
    [InlineData("compare")]
    [InlineData("stress")]
    public void Every_option_is_documented(string command) =>
        Assert.All(Regex.Matches(ToolRun.Of(command, "--help").Out, "--(?!help)[a-z]+"), option => Assert.Contains(option.Value, Manual, StringComparison.Ordinal));

    [Theory]
    [InlineData("simulate")]
    [InlineData("stress")]
    public void Every_json_key_is_documented(string command) =>
        Assert.All(ToolRun.Of(command, Repository.SpecPath("wing-rock"), "--json").Json.EnumerateObject(),
            key => Assert.Contains($"`{key.Name}`", Manual, StringComparison.Ordinal));

    [Fact]
    public void The_recipe_for_a_users_own_tests_passes()
    {
        var pendulum = SpecCompiler.Compile(Repository.SpecText("pendulum"), new() { WithScenario = true });
        var recipe = new GeneratedFile(GeneratedKind.Fleet, "Recipe.cs", "Assert", $$"""
            using System.Collections.Generic;
            using SafeCodegen.Simulation;

            internal static class Assert
            {
                private static readonly List<bool> Outcomes = new();

                public static void True(bool outcome) => Outcomes.Add(outcome);

                public static List<bool> Run()
                {
                    {{Regex.Match(Manual, "```csharp(.*?)```", RegexOptions.Singleline).Groups[1].Value}}
                    return Outcomes;
                }
            }
            """);

        var outcomes = CompiledSpec.Load(pendulum with { Files = [.. pendulum.Files, recipe] }).Assembly.GetType("Assert")!.GetMethod("Run")!.Invoke(null, null);

        Assert.Equal([true, true, true], Assert.IsType<List<bool>>(outcomes));
    }
}
