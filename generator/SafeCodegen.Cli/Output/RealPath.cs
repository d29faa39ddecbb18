namespace SafeCodegen.Cli.Output;

/// <summary>Paths with every symbolic link followed, those of folders too.</summary>
internal static class RealPath
{
    // As in Linux.
    private const int MostLinks = 40;

    /// <summary>The file need not exist.</summary>
    public static string Of(string path)
    {
        var links = 0;
        return Follow("", Path.GetFullPath(path));

        string Follow(string folder, string rest)
        {
            var root = Path.GetPathRoot(rest) ?? "";
            var reached = root.Length > 0 ? root : folder;
            foreach (var name in rest[root.Length..].Split('/', Path.DirectorySeparatorChar))
            {
                var next = Path.GetFullPath(Path.Join(reached, name));
                var target = new FileInfo(next).LinkTarget;
                if (target is not null && ++links > MostLinks) throw new IOException("its links form a loop.");
                reached = target is null ? next : Follow(reached, target);
            }

            return reached;
        }
    }

    /// <summary>Of two real paths.</summary>
    public static bool AreSame(string first, string second) => first.Equals(
        second, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
}
