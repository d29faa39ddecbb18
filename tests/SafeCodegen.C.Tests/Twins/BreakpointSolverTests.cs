using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

public class BreakpointSolverTests
{
    private const string Shim = """
        int solve(real *point, real *below, real *above, real *low, real *high, real *need)
        {
            return solve_breakpoints(point, below, above, low, high, *need);
        }
        """;

    [Theory]
    [InlineData(Precision.Double, 1)]
    [InlineData(Precision.Double, 3)]
    [InlineData(Precision.Double, 12)]
    [InlineData(Precision.Single, 1)]
    [InlineData(Precision.Single, 3)]
    public void Both_forms_find_the_same_point_and_brute_force_finds_it_too(Precision precision, int size)
    {
        var library = SharedLibrary.OfRuntime(precision, $"BREAKPOINT_WIDTH = {size}", Shim);
        var random = new Random(size);
        for (var trial = 0; trial < 2000; trial++)
        {
            var problem = Round(library, SolverProblem.Draw(random, size, limited: true));
            var (feasible, point) = Compare(library, problem);
            if (size > 3) continue;
            var best = problem.BruteForce();
            Assert.Equal(best is not null, feasible);
            if (best is not null) Agreement.Check(best, point, precision.Tolerance(1e-3), "point");
        }
    }

    [Theory]
    [InlineData(Precision.Double, 1e200)]
    [InlineData(Precision.Single, 1e25)]
    public void Both_forms_cope_alike_with_huge_and_undefined_numbers(Precision precision, double huge)
    {
        var library = SharedLibrary.OfRuntime(precision, "BREAKPOINT_WIDTH = 1", Shim);
        var random = new Random(0);
        for (var trial = 0; trial < 2000; trial++)
        {
            var problem = SolverProblem.Draw(random, 1, limited: true);
            problem.Wish[0] = random.GetItems([huge, -huge, 1e6, -1e6, double.NaN, double.PositiveInfinity], 1)[0];
            Compare(library, Round(library, problem));
        }
    }

    private static (bool Feasible, double[] Point) Compare(SharedLibrary library, SolverProblem problem)
    {
        double[] point = [.. problem.Wish];
        var feasible = library.Call(
            "solve", point, problem.Below, problem.Above, problem.Low, problem.High, new[] { problem.Need }) != 0;
        var expected = problem.Solve();
        Assert.Equal(expected.Feasible, feasible);
        Agreement.Check(expected.Point, point, library.Precision.Tolerance(1e-3), "point");
        return (feasible, point);
    }

    private static SolverProblem Round(SharedLibrary library, SolverProblem problem) => new(
        library.Round(problem.Wish), library.Round(problem.Below), library.Round(problem.Above),
        library.Round(problem.Low), library.Round(problem.High), library.Round(problem.Need));
}
