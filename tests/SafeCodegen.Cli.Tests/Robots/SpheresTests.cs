using System.Text.Json;

namespace SafeCodegen.Cli.Tests.Robots;

public sealed class SpheresTests : IDisposable
{
    // A bar of 400 by 60 by 40 mm, as the faces of its eight corners.
    private static readonly int[][] Corners =
        [.. Enumerable.Range(0, 8).Select(i => new[] { 400 * (i & 1), 30 * (i & 2), 10 * (i & 4) })];
    private static readonly int[][] Faces =
        [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

    private readonly Scratch _scratch = new();

    private static IEnumerable<int[][]> Triangles =>
        Faces.SelectMany(face => new int[][][] { [.. face[..3].Select(i => Corners[i])],
            [Corners[face[0]], Corners[face[2]], Corners[face[3]]] });

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("bar.obj")]
    [InlineData("text.stl")]
    [InlineData("binary.STL")]
    public void Every_point_of_a_scaled_and_turned_mesh_is_inside_a_sphere(string file)
    {
        File.WriteAllBytes(_scratch.PathOf(file), Bytes(file));
        var run = ToolRun.Of("spheres", Urdf(file), "--package", $"parts={_scratch.Folder}", "--most", "5", "--json");
        var spheres = run.Json.GetProperty("spheres").GetProperty("tip").Deserialize<double[][]>()!;

        var random = new Random(4);
        for (var k = 0; k < 5000; k++)
        {
            double[] at = [Along(0.4), Along(0.06), random.Next(2) * 0.04];
            Assert.Contains(spheres, row =>
                double.Hypot(double.Hypot(row[0] - 1 + at[1], row[1] - at[0]), row[2] - at[2]) <= row[3]);
        }

        var furthest = spheres.Max(row => row[3] + Math.Abs(row[2] - 0.02) - 0.02);
        Assert.InRange(run.Json.GetProperty("stand_out").GetProperty("tip").GetDouble(), 0.9 * furthest, 0.06);

        double Along(double side) => side * Math.Clamp((1.2 * random.NextDouble()) - 0.1, 0, 1);
    }

    [Fact]
    public void What_it_prints_completes_a_spec()
    {
        Directory.CreateDirectory(_scratch.PathOf("parts"));
        File.WriteAllBytes(_scratch.PathOf("parts/bar.obj"), Bytes("bar.obj"));
        var printed =
            ToolRun.Of("spheres", Urdf("bar.obj"), "--most", "2").Out.Replace("\n", "\n  ", StringComparison.Ordinal);

        Assert.Equal(0, ToolRun.Of("check", _scratch.Spec(Crane.Spec.Edit("error:", printed + "error:"))).ExitCode);
    }

    [Theory]
    [InlineData("bar.dae", "Only STL and OBJ")]
    [InlineData("binary.STL", "cut short")]
    [InlineData("text.stl", "cut short")]
    public void A_mesh_that_cannot_be_read_whole_gives_no_spheres(string file, string reason)
    {
        File.WriteAllBytes(_scratch.PathOf(file), Bytes(file)[..^60]);
        var run = ToolRun.Of("spheres", Urdf(file), "--package", $"parts={_scratch.Folder}");

        Assert.Equal((1, ""), (run.ExitCode, run.Out));
        Assert.Matches($@"crane\.urdf\(27,.*{reason}", run.Error);
    }

    [Theory]
    [InlineData("""<origin xyz="0,1 0 0"/><geometry><sphere radius="0.05"/></geometry>""", "point for decimals")]
    [InlineData("<geometry><cone/></geometry>", "not a shape")]
    public void A_mistake_in_a_drawn_shape_that_has_to_be_covered_gives_no_spheres(string drawn, string reason)
    {
        var urdf = Crane.Urdf.Edit(
            """<collision><geometry><sphere radius="0.05"/></geometry></collision>""", $"<visual>{drawn}</visual>");
        var run = ToolRun.Of("spheres", _scratch.Spec(urdf, "crane.urdf"));

        Assert.Equal((1, ""), (run.ExitCode, run.Out));
        Assert.Matches($@"crane\.urdf\(27,.*{reason}", run.Error);
    }

    private static byte[] Bytes(string file) => file switch
    {
        "bar.obj" => Text(
            Corners.Select(corner => "v " + string.Join(' ', corner))
                .Concat(Faces.Select(face => "f " + string.Join(' ', face.Select(corner => $"{corner + 1}//1"))))),
        "text.stl" => Text(
            ["solid bar", .. Triangles.SelectMany(three =>
                three.Select(corner => "vertex " + string.Join(' ', corner))), "endsolid"]),
        _ =>
        [
            .. "solid"u8, .. new byte[75], .. BitConverter.GetBytes(12),
            .. Triangles.SelectMany(three => new byte[12]
                .Concat(three.SelectMany(corner => corner).SelectMany(part => BitConverter.GetBytes((float)part)))
                .Concat(new byte[2])),
        ],
    };

    private static byte[] Text(IEnumerable<string> lines) =>
        System.Text.Encoding.ASCII.GetBytes(string.Join("\r\n", lines));

    private string Urdf(string file) => _scratch.Spec(
        Crane.Urdf.Edit("""<geometry><sphere radius="0.05"/>""",
            """<origin xyz="1 0 0" rpy="0 0 1.5707963267949"/><geometry>"""
            + $"""<mesh filename="package://parts/{file}" scale="1e-3 1e-3 1e-3"/>"""),
        "crane.urdf");
}
