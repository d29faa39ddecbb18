using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Cli.Spheres;

internal sealed class SpheresCommand : Command
{
    private const int UsualCount = 8, MostCount = 32;

    private readonly Terminal _terminal;
    private readonly Argument<string> _urdf = new("URDF") { Description = "An arm's *.urdf file" };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Option<string[]> _packages = new("--package")
    {
        Description = "The folder of a package that package:// names; one above the URDF is found by itself",
        HelpName = "NAME=DIR",
    };

    private readonly Option<long> _count = new("--most")
    {
        Description = "The most spheres for a link's meshes",
        HelpName = "N",
        CustomParser = WholeNumber.AtLeast(1),
        DefaultValueFactory = _ => UsualCount,
    };

    public SpheresCommand(Terminal terminal)
        : base("spheres", "Cover the meshes of a URDF's links with spheres, and print them for a spec's 'robot'")
    {
        _terminal = terminal;
        Add(_urdf);
        Add(_packages);
        Add(_count);
        Add(_json);
        SetAction(call => (int)Run(call));
    }

    private static Triangle Placed(Triangle triangle, PlacedMesh mesh)
    {
        return new(Place(triangle.A), Place(triangle.B), Place(triangle.C));

        Point Place(Point at) => Point.Of(mesh.Origin)
            + (at.X * Point.Of(mesh.Axes[0])) + (at.Y * Point.Of(mesh.Axes[1])) + (at.Z * Point.Of(mesh.Axes[2]));
    }

    private static Covered Cover(MeshedLink link, MeshPaths paths, int most, DiagnosticBag faults)
    {
        List<Triangle> triangles = [];
        foreach (var mesh in link.Meshes)
        {
            try
            {
                triangles.AddRange(MeshFile.Read(paths.Of(mesh.File)).Select(triangle => Placed(triangle, mesh)));
            }
            catch (Exception fault)
                when (fault is IOException or InvalidDataException or UnauthorizedAccessException or ArgumentException)
            {
                faults.Report(Rules.LinkNotCovered, mesh.Span,
                    $"The mesh '{mesh.File}' cannot be read. {fault.Message}");
            }
        }

        var (spheres, standOut) = triangles.Count == 0 || faults.HasErrors ? ([], 0) : MeshCover.Of(triangles, most);
        var rows = spheres.Select(sphere => new[] { sphere.Center.X, sphere.Center.Y, sphere.Center.Z, sphere.Radius });
        return new(link.Name, [.. rows, .. link.Spheres], link.Meshes.Count == 0 ? null : standOut);
    }

    private static string Written(double value) => (value + 0).ToString("R", CultureInfo.InvariantCulture);

    private ExitCode Run(ParseResult call)
    {
        var (path, most, faults) = (call.GetRequiredValue(_urdf), call.GetValue(_count), new DiagnosticBag());
        if (most > MostCount) throw ToolException.WrongCall($"--most: a link gets at most {MostCount} spheres.");
        var paths = new MeshPaths(path, Packages(call));
        var links = MeshedLink.In(SpecText.Decode(SpecFile.Read(path)), path, faults) ?? [];
        var covered = links.Select(link => Cover(link, paths, (int)most, faults)).ToList();
        foreach (var fault in faults.ToList()) _terminal.Error.WriteLine(fault.Format(path));
        if (faults.HasErrors)
            throw new ToolException(ExitCode.Failed, $"The URDF has {Figures.Count(faults.ErrorCount, "error")}.");

        if (call.GetValue(_json)) WriteJson(covered);
        else WriteYaml(covered);
        return ExitCode.Fine;
    }

    private Dictionary<string, string> Packages(ParseResult call)
    {
        var folders = new Dictionary<string, string>();
        foreach (var written in call.GetValue(_packages) ?? [])
        {
            if (written.Split('=', 2) is not [{ Length: > 0 } name, var folder] || !Directory.Exists(folder))
                throw ToolException.WrongCall($"--package: '{written}' is not NAME=DIR with a folder that exists.");
            folders[name] = folder;
        }

        return folders;
    }

    private void WriteYaml(List<Covered> links)
    {
        _terminal.Out.WriteLine(links.Count == 0 ? "spheres: {}  # No link needs any." : "spheres:");
        foreach (var (name, spheres, standOut) in links)
        {
            var key = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
                ? name
                : JsonSerializer.Serialize(name);
            var note = standOut is null ? "" : $"  # They stand out by about {Figures.Short(standOut)} m.";
            _terminal.Out.WriteLine($"  {key}:{note}");
            foreach (var row in spheres) _terminal.Out.WriteLine($"    - [{string.Join(", ", row.Select(Written))}]");
        }
    }

    private void WriteJson(List<Covered> links) => _terminal.Json(new JsonObject
    {
        ["spheres"] = JsonSerializer.SerializeToNode(links.ToDictionary(link => link.Name, link => link.Spheres)),
        ["stand_out"] = JsonSerializer.SerializeToNode(links.ToDictionary(link => link.Name, link => link.StandOut)),
    });

    /// <param name="StandOut">Null for a link that has no mesh.</param>
    private sealed record Covered(string Name, List<double[]> Spheres, double? StandOut);
}
