using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Packages;

internal static class PythonProject
{
    /// <summary>
    /// The files at a project's root have the same names in every project. Each of ours starts with a line that names
    /// the spec, so any other first line is somebody's work.
    /// </summary>
    public static void RequireRoomIn(string folder, IEnumerable<GeneratedFile> files)
    {
        var all = files.ToList();
        var project = all.Single(file => file.FileName == "pyproject.toml");
        var isOurs = FirstLineOf(Path.Combine(folder, project.FileName)) is not null;
        foreach (var file in all.Where(file => !isOurs || !file.FileName.Contains('/')))
        {
            var path = Path.Combine(folder, file.FileName);
            if (FirstLineOf(path) is { } line && line != file.Text.Split('\n')[0])
            {
                throw ToolException.WrongCall(
                    $"Cannot write '{path}': it belongs to another project. Give --out a folder of its own.");
            }
        }
    }

    private static string? FirstLineOf(string path) =>
        File.Exists(path) ? ToolException.Guard("read", path, () => File.ReadLines(path).FirstOrDefault() ?? "") : null;
}
