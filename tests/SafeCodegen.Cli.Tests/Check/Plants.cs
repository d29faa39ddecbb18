namespace SafeCodegen.Cli.Tests.Check;

/// <summary>Specs as a user might first write them: in natural units, with no <c>controller</c> section.</summary>
internal static class Plants
{
    public static string PathOf(string name) => Repository.PathOf($"tests/SafeCodegen.Cli.Tests/Check/Plants/{name}.safe.yaml");

    public static string Text(string name) => File.ReadAllText(PathOf(name));
}
