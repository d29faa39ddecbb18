using System.Reflection;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Tests.Release;

/// <summary>The specs of both releases, each compiled once. No file under this folder is ever refreshed.</summary>
internal static class ReleasedSpecs
{
    /// <summary>
    /// Ends the name of a spec that the second release changed, and is the namespace that it is built in.
    /// </summary>
    public const string Second = "Second";

    private static readonly string Folder = Repository.PathOf("tests/SafeCodegen.Cli.Tests/Release");

    private static readonly Lazy<Dictionary<string, CompileResult>> Compiled =
        new(() => Names.ToDictionary(name => name, name => SpecCompiler.Compile(Text(name), OptionsOf(name))));

    private static readonly Lazy<Assembly> Built = new(() => Load(Results.Values,
        new GeneratedFile(GeneratedKind.Controller, "Program.cs", "Program",
            File.ReadAllText(Path.Combine(Folder, "Program.cs.txt")))));

    public static IEnumerable<string> Names =>
        Directory.GetFiles(Path.Combine(Folder, "Specs")).Select(path => Path.GetFileName(path).Split('.')[0]);

    public static IReadOnlyDictionary<string, CompileResult> Results => Compiled.Value;

    /// <summary>All of their code, with a program that was written against the first release.</summary>
    public static Assembly App => Built.Value;

    public static string Text(string name) => File.ReadAllText(Path.Combine(Folder, "Specs", $"{name}.safe.yaml"));

    public static CompileOptions OptionsOf(string name) => new()
    {
        WithScenario = true,
        RootNamespace = name.EndsWith(Second, StringComparison.OrdinalIgnoreCase) ? Second : null,
    };

    /// <summary>The lines of this file, from each release that wrote one.</summary>
    public static List<string[]> Contracts(string name)
    {
        var found = Directory.GetFiles(Path.Combine(Folder, "Contract"), $"{name}.txt", SearchOption.AllDirectories);
        Assert.NotEmpty(found);
        return [.. found.Select(File.ReadAllLines)];
    }

    public static Assembly Load(IEnumerable<CompileResult> results, params GeneratedFile[] others) =>
        CompiledSpec.Load(results.First() with { Files = [.. results.SelectMany(each => each.Files), .. others] })
            .Assembly;
}
