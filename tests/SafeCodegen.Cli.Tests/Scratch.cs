namespace SafeCodegen.Cli.Tests;

/// <summary>An empty folder that lasts for one test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("safecodegen-").FullName;

    /// <summary>The names of everything in it, hidden files too.</summary>
    public IEnumerable<string> Entries => Directory.GetFileSystemEntries(Folder).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal);

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Spec(string text, string name = "test.safe.yaml")
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
