using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Robots;

/// <summary>A link that needs spheres from elsewhere, as its shape holds a mesh or is only drawn.</summary>
/// <param name="Spheres">Rows of x, y, z and a radius that cover its other shapes.</param>
public sealed record MeshedLink(string Name, IReadOnlyList<PlacedMesh> Meshes, IReadOnlyList<double[]> Spheres)
{
    /// <summary>Those of a URDF. Null after an error.</summary>
    public static IReadOnlyList<MeshedLink>? In(string urdf, string file, DiagnosticBag diagnostics) =>
        UrdfReader.Read(urdf, file, diagnostics, withVisuals: true)
            ?.Links.Where(link => link.NeedsSpheres).Select(Of).ToList();

    private static MeshedLink Of(UrdfLink link) => new(
        link.Name,
        [.. link.Body.OfType<MeshShape>().Select(mesh => new PlacedMesh(mesh.File, mesh.Span,
            [.. Enumerable.Range(0, 3).Select(axis => Numbers(mesh.Scale[axis] * mesh.Frame.Rotation[axis]))],
            Numbers(mesh.Frame.Origin)))],
        [.. link.Body.SelectMany(ShapeCover.Of).Select(ball => Numbers(ball.Center).Append(ball.Radius).ToArray())]);

    private static double[] Numbers(Vec3 vector) => [.. vector.Parts.Select(part => part.Constant)];
}

/// <summary>A point p of the file is at origin + Σ pₖ·axes[k] in its link's frame. The axes hold the scale.</summary>
public sealed record PlacedMesh(string File, SourceSpan Span, IReadOnlyList<double[]> Axes, double[] Origin);
