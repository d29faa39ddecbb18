using MathNet.Numerics.LinearAlgebra;
using static SafeCodegen.Runtime.Tests.Reference;

namespace SafeCodegen.Runtime.Tests;

public class ParameterSetTests
{
    public static TheoryData<string> Kinds => ["ellipsoid", "polytope"];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(3, 1e-5)]
    [InlineData(8, 1e-3)]
    public void An_ellipsoid_projects_onto_the_point_that_supports_the_way_back(int size, double thinness)
    {
        var random = new Random(size);
        for (var trial = 0; trial < 300; trial++)
        {
            var center = random.Vector(size, 5);
            var root = Matrix<double>.Build.Dense(size, size, (i, j) => (i == 0 ? thinness : 1) * (random.Between(-1, 1) + (i == j ? size : 0)));
            var shape = root.TransposeAndMultiply(root);
            var set = new EllipsoidSet(center, shape.ToRowMajorArray());
            double Level(double[] theta) => root.Solve(CreateVector.Dense(Minus(theta, center))).L2Norm();
            double Support(double[] direction) => Dot(direction, center) + root.TransposeThisAndMultiply(CreateVector.Dense(direction)).L2Norm();

            var wish = Minus(center, random.Vector(size, Math.Pow(10, random.Between(-1, 3))));
            var nearest = Projected(set, wish);
            Assert.Equal(Support(wish), set.Support(wish), 1e-9);
            Assert.Equal(Level(wish) <= 1, set.Contains(wish));
            Assert.True(set.Contains(nearest));
            if (Level(wish) <= 1)
            {
                Assert.Equal(wish, nearest);
                continue;
            }

            var back = Minus(wish, nearest);
            Assert.Equal(1, Level(nearest), 1e-9);
            Assert.Equal(Support(back), Dot(back, nearest), 1e-11 * (1 + Distance(wish, nearest)));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void A_polytope_projects_as_brute_force_over_its_faces_does(int size)
    {
        var random = new Random(size);
        for (var trial = 0; trial < 40; trial++)
        {
            // Whole numbers make faces that repeat, meet in one vertex, or leave the set flat.
            var whole = trial % 2 == 0;
            var box = Enumerable.Range(0, 2 * size).Select(face => Enumerable.Range(0, size).Select(j => j == face / 2 ? 1.0 - face % 2 * 2 : 0).ToArray());
            double[][] normals = [.. box, .. Enumerable.Range(0, 4).Select(_ => random.Vector(size, 1.5).Select(value => whole ? Math.Round(value) : value).ToArray())];
            double[] offsets = [.. normals.Select(_ => whole ? random.Next(3) : random.Between(0.1, 2))];
            IEnumerable<double[]> Candidates(double[] point, int faces) => Subsets(normals.Length, faces)
                .Select(chosen => OnFaces(point, normals, offsets, chosen)).OfType<double[]>()
                .Where(candidate => normals.Zip(offsets).All(face => Dot(face.First, candidate) <= face.Second + 1e-10));
            var set = new PolytopeSet(size, [.. Candidates(new double[size], size).SelectMany(vertex => vertex)], [.. normals.SelectMany(row => row)], offsets);

            for (var i = 0; i < 5; i++)
            {
                var wish = random.Vector(size, i < 3 ? 2 : 30);
                var expected = Enumerable.Range(0, size + 1).SelectMany(faces => Candidates(wish, faces)).MinBy(candidate => Distance(candidate, wish))!;
                var nearest = Projected(set, wish);
                Assert.InRange(Distance(expected, nearest), 0, 1e-8);
                Assert.True(set.Contains(nearest));
                Assert.Equal(Distance(expected, wish) == 0, set.Contains(wish));
                Assert.Equal(Dot(Minus(wish, nearest), nearest), set.Support(Minus(wish, nearest)), 1e-7);
                Assert.True(set.Contains(Projected(set, random.Vector(size, 1e30))));
            }
        }
    }

    [Fact]
    public void A_polytope_may_mix_units()
    {
        // The triangle with corners (0, 0), (1e-6, 0) and (0, 1e4).
        var set = new PolytopeSet(2, [0, 0, 1e-6, 0, 0, 1e4], [-1, 0, 0, -1, 1e6, 1e-4], [0, 0, 1]);
        var (side, tip) = (Projected(set, [1, 5e3]), Projected(set, [1, 2e4]));
        Assert.Equal(5e-7, side[0], 1e-15);
        Assert.Equal(5e3, side[1], 1e-6);
        Assert.Equal(0, tip[0], 1e-15);
        // The tip is so sharp that one rounding of 1 across it is 2e-6 along it.
        Assert.Equal(1e4, tip[1], 1e-5);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Numbers_that_are_not_finite_leave_a_set_usable(string kind)
    {
        var set = Example(kind);
        var expected = Projected(set, [3, 4]);
        foreach (var bad in new[] { double.NaN, double.PositiveInfinity, double.NegativeInfinity })
        {
            Assert.False(set.Contains([bad, 0]));
            Assert.False(double.IsFinite(set.Support([bad, 1])));
            Assert.Equal(bad, Projected(set, [bad, 1])[0]);
            Assert.Equal(expected, Projected(set, [3, 4]));
        }

        Assert.True(set.Contains(Projected(set, [1e300, -1e299])));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_set_allocates_nothing(string kind)
    {
        var set = Example(kind);
        Assert.Equal(0, BytesAllocatedBy(() =>
        {
            Span<double> theta = [3, 4];
            set.Project(theta);
            _ = set.Contains(theta) && set.Support(theta) > 0;
        }));
    }

    [Fact]
    public void An_indefinite_shape_is_refused() => Assert.Throws<ArgumentException>(() => new EllipsoidSet([0, 0], [1, 2, 2, 1]));

    private static IParameterSet Example(string kind) =>
        kind == "ellipsoid" ? new EllipsoidSet([1, 0], [2, 0.5, 0.5, 1]) : new PolytopeSet(2, [0, 0, 1, 0, 0, 1], [-1, 0, 0, -1, 1, 1], [0, 0, 1]);

    private static double[] Projected(IParameterSet set, double[] wish)
    {
        double[] theta = [.. wish];
        set.Project(theta);
        return theta;
    }
}
