using System.Text.Json;

namespace SafeCodegen.Tests;

/// <summary>The checkout's own files.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The specs that have independently computed values in <c>tests/expected</c>.</summary>
    public static TheoryData<string> ReferenceSpecs => ["friction", "pillar", "pillar-mass", "quadrotor", "wing-rock"];

    public static TheoryData<string> AllSpecs => [.. SpecNames];

    public static IEnumerable<string> SpecNames =>
        Directory.GetFiles(PathOf("specs"), "*.safe.yaml").Select(path => Path.GetFileName(path)[..^".safe.yaml".Length]).Order(StringComparer.Ordinal);

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    public static string SpecPath(string name) => PathOf($"specs/{name}.safe.yaml");

    public static string SpecText(string name) => File.ReadAllText(SpecPath(name));

    public static string CaseText(string name) => File.ReadAllText(PathOf($"tests/cases/{name}.safe.yaml"));

    public static JsonElement Expected(string name) => JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(PathOf($"tests/expected/{name}.json")));

    /// <summary>Replaces text that must be there, so that a test cannot pass on an unedited spec.</summary>
    public static string Edit(this string text, string before, string after)
    {
        Assert.Contains(before, text, StringComparison.Ordinal);
        return text.Replace(before, after, StringComparison.Ordinal);
    }

    public static string AsVersionOne(this string text) => text.Edit("version: 2\n", "");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SafeCodegen.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        return folder.FullName;
    }
}
