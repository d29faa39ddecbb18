using MathNet.Numerics.LinearAlgebra;
using SafeCodegen.Runtime;
using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

public class ParameterSetTests
{
    public static TheoryData<Precision, int> Sizes => new()
    {
        { Precision.Double, 1 }, { Precision.Double, 2 }, { Precision.Double, 5 }, { Precision.Single, 2 },
        { Precision.Single, 4 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Both_forms_of_an_ellipsoid_agree(Precision precision, int size)
    {
        var library = SharedLibrary.OfRuntime(precision, $"SET_DIMENSION = {size}", Shim("ellipsoid", "first, second"));
        var random = new Random(size);
        for (var trial = 0; trial < 100; trial++)
        {
            var root = Matrix<double>.Build.Dense(
                size, size, (i, j) => (i == 0 ? 0.05 : 1) * (random.Between(-1, 1) + (i == j ? size + 1 : 0)));
            var (center, shape) = (library.Round(random.Vector(size, 5)),
                library.Round(root.TransposeAndMultiply(root).ToRowMajorArray()));
            library.Call("start", center, shape, null);
            Compare(library, new EllipsoidSet(center, shape), size, random);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Both_forms_of_a_polytope_agree(Precision precision, int size)
    {
        var sizes = $"SET_DIMENSION = {size}, SET_FACES = {1 << size}, SET_VERTICES = {2 * size}";
        var library = SharedLibrary.OfRuntime(precision, sizes, Shim("polytope", "first, second, third"));
        var random = new Random(size);
        for (var trial = 0; trial < 100; trial++)
        {
            // A stretched cross-polytope: from three dimensions on, more faces meet in a vertex than can be independent.
            var reach = library.Round(Enumerable.Range(0, 2 * size).Select(_ => random.Between(0.2, 3)));
            var axes = Enumerable.Range(0, size);
            double[] vertices = [.. reach.SelectMany((length, i) => axes.Select(j => j == i / 2 ? Side(i) * length : 0))];
            var normals = library.Round(Enumerable.Range(0, 1 << size)
                .SelectMany(face => axes.Select(j => Side(face >> j) / reach[(2 * j) + ((face >> j) & 1)])));
            double[] offsets = [.. Enumerable.Repeat(1.0, 1 << size)];
            library.Call("start", vertices, normals, offsets);
            Compare(library, new PolytopeSet(size, vertices, normals, offsets), size, random);
        }

        static int Side(int bit) => 1 - (2 * (bit & 1));
    }

    private static void Compare(SharedLibrary library, IParameterSet set, int size, Random random)
    {
        var tolerance = library.Precision.Tolerance(1e-3);
        for (var trial = 0; trial < 20; trial++)
        {
            var point = library.Round(random.Vector(size, Math.Pow(10, random.Between(-1, 2))));
            double[] expected = [.. point], projected = [.. point], support = [0];
            set.Project(expected);
            Assert.Equal(set.Contains(point), library.Call("contains", point) != 0);
            library.Call("support", point, support);
            library.Call("project", projected);
            Agreement.Check([set.Support(point)], support, tolerance, "support");
            Agreement.Check(expected, projected, tolerance, "projection");
            Assert.NotEqual(0, library.Call("contains", projected));
        }
    }

    private static string Shim(string kind, string arguments) => $$"""
        static {{kind}}_set set;
        int start(real *first, real *second, real *third)
        {
            (void)third;
            {{kind}}_init(&set, {{arguments}});
            return 0;
        }
        int contains(real *theta) { return {{kind}}_contains(&set, theta); }
        int support(real *direction, real *result) { *result = {{kind}}_support(&set, direction); return 0; }
        int project(real *theta) { {{kind}}_project(&set, theta); return 0; }
        """;
}
