using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Tests.Design;

public class ThetaSetTests
{
    [Fact]
    public void A_range_that_comes_from_a_sine_is_a_short_decimal_just_outside_it()
    {
        var design = Designing.Clean("""
            name: Slope
            sample_time: 0.01
            states: {v: [-1, 1]}
            inputs: [u]
            unknowns: {angle: [0.1, 0.7]}
            dynamics: {v: u - sin(angle)}
            controller: {method: ebsf}
            """);
        Assert.Equal(new(0.099833416, 0.64421769), Assert.Single(design.Mrac().Spec.Matched.Theta).Range);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 0.2)]
    [InlineData(1.5, 0)]
    [InlineData(-0.7, 0.3)]
    public void The_farthest_point_of_an_ellipse_matches_a_walk_round_it(double x, double y)
    {
        var farthest = Enumerable.Range(0, 100_000).Select(i => Math.SinCos(2 * Math.PI * i / 100_000))
            .Max(at => Math.Pow((2 * at.Cos) - x, 2) + Math.Pow((0.5 * at.Sin) - y, 2));

        // The same ellipse and point, turned by the angle whose cosine is 0.6 and moved to (1, 2).
        var turn = Dense.Of(2, 2, (row, column) => row == column ? 0.6 : row > column ? 0.8 : -0.8);
        var squaredAxes = Dense.Of(2, 2, (row, column) => row != column ? 0 : row == 0 ? 4 : 0.25);
        var set = new EllipsoidSpec([1, 2], (turn * squaredAxes * turn.Transpose()).ToMatrix(), default);
        Assert.Equal(farthest, Ellipsoid.FarthestSquared(set, [1 + (0.6 * x) - (0.8 * y), 2 + (0.8 * x) + (0.6 * y)]), 1e-7);
        Assert.Equal(16, Ellipsoid.DiameterSquared(set), 1e-12);
    }

    [Fact]
    public void The_vertices_are_those_that_trying_every_three_faces_finds()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            // Small whole numbers give repeated faces, flat sets and empty ones.
            var cuts = Enumerable.Range(0, random.Next(1, 5))
                .Select(_ => Enumerable.Range(0, 4).Select(_ => (double)random.Next(-2, 3)).ToArray())
                .ToList();
            ValueRange[] box = [new(-1, 1), new(-1, 1), new(trial % 4 == 0 ? 1 : -1, 1)];
            List<double[]> faces =
                [.. cuts, [1, 0, 0, 1], [-1, 0, 0, 1], [0, 1, 0, 1], [0, -1, 0, 1], [0, 0, 1, 1], [0, 0, -1, -box[2].Low]];
            var expected =
                from a in faces
                from b in faces.TakeWhile(face => face != a)
                from c in faces.TakeWhile(face => face != b)
                let system = Dense.Of(3, 4, (row, column) => new[] { a, b, c }[row][column])
                where Math.Abs(system.RemoveColumn(3).Determinant()) > 0.5
                let point = system.RemoveColumn(3).Solve(system.Column(3)).ToArray()
                where faces.All(face => point.Zip(face, (x, n) => x * n).Sum() <= face[3] + 1e-9)
                select Rounded(point);
            var normals = new Matrix(cuts.Count, 3, (row, column) => cuts[row][column]);
            var set = new PolytopeSpec(normals, [.. cuts.Select(cut => cut[3])], default);
            Assert.Equal(expected.Distinct().Order(), Polytope.Vertices(set, box).Select(Rounded).Order());
        }

        static (double, double, double) Rounded(double[] point) =>
            (Math.Round(point[0], 7), Math.Round(point[1], 7), Math.Round(point[2], 7));
    }

    [Theory]
    [InlineData("", 1.25, 5)]
    [InlineData("  theta_set: [a + 4*b <= 4, a + 4*b >= 2]\n", 1.25, 5)]
    [InlineData("  theta_set: [a <= 2*b, a >= 2*b]\n", 1.25, 5)]
    [InlineData("  theta_set: [a <= 1, b <= a]\n", 1.25, 2)]
    [InlineData("  theta_set: {ellipsoid: {center: [1, 0.5], radii: [0.5, 0.2]}}\n", 0.25, 1)]
    public void The_error_bound_uses_the_sets_own_size(string set, double fromGuess, double diameter)
    {
        var design = Designing.Clean(Designing.Cart(more: "controller: {K: [[-1, -1]], gamma: {theta: 4, lambda: 5}}")
            .Edit("barriers:", set + "  lambda: {u: {range: [1, 2], guess: 1.2}}\nbarriers:"));
        Assert.Equal(fromGuess + 0.64, design.Mrac().Uncertainty.GuessDistanceSquared, 1e-12);
        Assert.Equal(diameter + 1, design.Mrac().Uncertainty.DiameterSquared, 1e-12);

        // P = [1.5 0.5; 0.5 1].
        var least = (2.5 - Math.Sqrt(1.25)) / 2;
        Assert.Equal(Math.Sqrt(((fromGuess / 4) + (0.64 / 5)) / least), design.Mrac().Linear.ErrorBound, 1e-12);
        Assert.Equal(Math.Sqrt(((diameter / 4) + (1.0 / 5)) / least), design.Mrac().Linear.RestartErrorBound, 1e-12);
    }
}
