using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

public class RowSolverTests
{
    private const int Capacity = 8;

    private const string Shim = """
        int run(int question, int count, real *units, real *point, real *low, real *high, real *rows)
        {
            static row_solver solver;
            row_solver_init(&solver, units);
            for (int j = 0; j < ROW_WIDTH; j++) row_solver_set_input(&solver, j, point[j], low[j], high[j]);
            for (real *row = rows; count-- > 0; row += 3 + 3 * ROW_WIDTH)
            {
                row_solver_add_row(&solver, row[0]);
                row_solver_set_comfort(&solver, row[1 + 3 * ROW_WIDTH]);
                row_solver_set_rank(&solver, row[2 + 3 * ROW_WIDTH]);
                for (int j = 0; j < ROW_WIDTH; j++)
                    row_solver_set_slope(&solver, j, row[1 + j], row[1 + ROW_WIDTH + j], row[1 + 2 * ROW_WIDTH + j]);
            }
            const bool met = question == 0 ? row_solver_solve(&solver)
                : question == 1 ? row_solver_prove(&solver) : row_solver_compromise(&solver);
            for (int j = 0; j < ROW_WIDTH; j++) point[j] = row_solver_answer(&solver, j);
            return met;
        }
        """;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void In_double_both_forms_solve_and_prove_alike(int size)
    {
        var (library, random) = (Build(Precision.Double, size, "-O2"), new Random(size));
        for (var trial = 0; trial < 4000; trial++)
        {
            var prove = trial % 3 == 0;
            var problem = RowProblem.Draw(
                random, size, random.Next(Capacity), whole: trial % 2 == 0, limited: trial % 5 > 0);
            if (trial % 7 == 0) problem.Nominal[0] *= 1e15;
            if (trial % 11 == 0 && problem.Rows.Length > 0) problem.Rows[0].Low[0] = double.NaN;
            if (prove) problem = problem.Bounded();
            var (expected, actual) = (problem.Run(prove), Run(library, problem, prove));
            Assert.Equal(expected.Met, actual.Met);
            if (expected.Met || !prove) Agreement.Check(expected.Point, actual.Point, Agreement.InDouble, "answer");
        }
    }

    [Theory]
    [InlineData(1, "-O2")]
    [InlineData(2, "-O2")]
    [InlineData(3, "-O3 -march=native -ffp-contract=fast")]
    public void In_float_what_it_proves_holds_exactly_and_it_finds_whatever_has_room(int size, string flags)
    {
        var (library, random, proved) = (Build(Precision.Single, size, flags), new Random(size), 0);
        for (var trial = 0; trial < 4000; trial++)
        {
            var problem = Round(
                library, RowProblem.Draw(random, size, random.Next(5), trial % 2 == 0, limited: true).Bounded());
            var (met, point) = Run(library, problem, prove: true);
            if ((problem with { Rows = [.. problem.Rows.Select(row => row with { Need = row.Need + 0.01 })] }).Run().Met)
            {
                Assert.True(met);
                var solved = Run(library, problem, prove: false);
                Assert.True(solved.Met);
                Assert.InRange(problem.Distance(problem.Run().Point, solved.Point), 0, 1e-3);
            }

            if (!met) continue;
            proved++;
            foreach (var row in problem.Rows)
            {
                var left = point.Select((value, j) => Exact.Of(value) - Exact.Of(row.Kink[j]))
                    .Select((offset, j) => offset * Exact.Of(offset.Sign < 0 ? row.High[j] : row.Low[j]));
                Assert.True(left.Aggregate((a, b) => a + b) >= Exact.Of(row.Need) * Exact.One);
            }
        }

        Assert.InRange(proved, 1000, 3999);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(1, true)]
    [InlineData(2, true)]
    public void Both_forms_reach_the_same_compromise(int size, bool inFloat)
    {
        var library = Build(inFloat ? Precision.Single : Precision.Double, size, "-O2");
        var random = new Random(size);
        for (var trial = 0; trial < 2000; trial++)
        {
            var problem = RowProblem.Draw(random, size, random.Next(Capacity), whole: false, limited: true).Bounded();
            problem = trial % 2 == 0 ? problem.WithComforts(random) : problem.WithRanks(random);
            var (expected, actual) = (problem.Compromise(), Run(library, problem, question: 2));
            Assert.Equal(expected.Met, actual.Met);
            if (!inFloat) Agreement.Check(expected.Point, actual.Point, Agreement.InDouble, "answer");

            // In float, opposed rows that are nearly parallel leave the point ill-determined, and with it the comfort.
            Assert.All(problem.Rows, row => Assert.Equal(
                Math.Max(row.Lack(expected.Point), row.Comfort), Math.Max(row.Lack(actual.Point), row.Comfort), 0.02));
        }
    }

    private static SharedLibrary Build(Precision precision, int size, string flags) =>
        SharedLibrary.OfRuntime(precision, $"ROW_WIDTH = {size}, ROW_CAPACITY = {Capacity}", Shim, flags);

    private static (bool Met, double[] Point) Run(SharedLibrary library, RowProblem problem, bool prove) =>
        Run(library, problem, question: prove ? 1 : 0);

    private static (bool Met, double[] Point) Run(SharedLibrary library, RowProblem problem, int question)
    {
        double[] point = [.. problem.Nominal];
        double[] rows = [.. problem.Rows.SelectMany(row =>
            (double[])[row.Need, .. row.Low, .. row.High, .. row.Kink, row.Comfort, row.Rank])];
        var met = library.Call(
            "run", question, problem.Rows.Length, problem.Units, point, problem.Low, problem.High, rows);
        return (met != 0, point);
    }

    private static RowProblem Round(SharedLibrary library, RowProblem problem) => new(
        library.Round(problem.Units), library.Round(problem.Nominal), library.Round(problem.Low),
        library.Round(problem.High),
        [.. problem.Rows.Select(row => new RowProblem.Row(
            library.Round(row.Need), library.Round(row.Low), library.Round(row.High), library.Round(row.Kink)))]);
}
