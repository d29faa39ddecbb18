using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Generator;

/// <summary>A spec with the URDFs that it may name, so that editing any other one does not compile it again.</summary>
internal sealed record SpecWithFiles(SpecFile Spec, IReadOnlyList<SpecFile> Urdfs)
{
    public static SpecWithFiles Of(SpecFile spec, IEnumerable<SpecFile> urdfs) => new(spec,
        [.. urdfs.Where(urdf =>
            spec.Text?.IndexOf(Path.GetFileName(urdf.Path), StringComparison.OrdinalIgnoreCase) >= 0)]);

    public LinkedFile Find(string named)
    {
        var path = Plain(named.StartsWith("/", StringComparison.Ordinal) || named.Contains(':')
            ? named
            : $"{Spec.Path}/../{named}");
        var comparison = Path.DirectorySeparatorChar == '\\'
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal;
        return Urdfs.FirstOrDefault(urdf => Plain(urdf.Path).Equals(path, comparison)) is { } found
            ? new(found.Path, found.Text, "Check that it exists and is text.")
            : new(path, null, "Its path starts from the spec's folder. Each *.urdf in the project is found; "
                + $"for one elsewhere, add <AdditionalFiles Include=\"{path}\" /> to the project.");
    }

    public bool Equals(SpecWithFiles? other) =>
        other is not null && Spec == other.Spec && Urdfs.SequenceEqual(other.Urdfs);

    public override int GetHashCode() => Spec.GetHashCode();

    /// <summary>With one kind of slash, and no steps that lead nowhere or back.</summary>
    private static string Plain(string path)
    {
        List<string> steps = [];
        foreach (var step in path.Split('/', '\\').Where((step, i) => step != "." && (step.Length > 0 || i == 0)))
        {
            if (step == ".." && steps is [.., not (".." or "")]) steps.RemoveAt(steps.Count - 1);
            else steps.Add(step);
        }

        return string.Join("/", steps);
    }
}
