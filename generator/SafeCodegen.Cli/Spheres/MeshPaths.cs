namespace SafeCodegen.Cli.Spheres;

/// <summary>Finds the file that a URDF's mesh names.</summary>
/// <param name="packages">Folders by the name of their package.</param>
internal sealed class MeshPaths(string urdf, IReadOnlyDictionary<string, string> packages)
{
    private const string Package = "package://", OfFile = "file://";

    private readonly string _folder = Path.GetDirectoryName(Path.GetFullPath(urdf))!;

    /// <exception cref="InvalidDataException">Its package is not found, or it is not a file's name.</exception>
    public string Of(string named)
    {
        named = named.Replace('\\', '/');
        if (named.StartsWith(OfFile, StringComparison.Ordinal)) return Path.Combine(_folder, named[OfFile.Length..]);
        if (!named.Contains("://", StringComparison.Ordinal)) return Path.Combine(_folder, named);
        if (!named.StartsWith(Package, StringComparison.Ordinal)
            || named[Package.Length..].Split('/', 2) is not [var name, var rest])
        {
            throw new InvalidDataException("Only paths, file:// and package:// are read, and nothing is fetched.");
        }

        if (packages.TryGetValue(name, out var given)) return Path.Join(given, rest);
        for (var above = _folder; above is not null; above = Path.GetDirectoryName(above))
        {
            if (File.Exists(Path.Join(above, name, rest))) return Path.Join(above, name, rest);
        }

        throw new InvalidDataException($"No folder above the URDF has it. Add --package {name}=DIR.");
    }
}
