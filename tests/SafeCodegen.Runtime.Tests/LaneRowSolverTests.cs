using System.Numerics;

namespace SafeCodegen.Runtime.Tests;

public class LaneRowSolverTests
{
    private const int MostRows = 4;

    private static readonly double[] NotFinite = [double.NaN, double.NegativeInfinity, double.PositiveInfinity];

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    public void Each_lane_gets_the_single_solvers_answer(int size, bool proves)
    {
        var (random, verdicts) = (new Random(size), new HashSet<bool>());
        double[] units = [.. Enumerable.Range(1, size).Select(unit => (double)unit)];
        var solver = new LaneRowSolver(units, MostRows);
        for (var trial = 0; trial < 3000; trial++)
        {
            var problems = Enumerable.Range(0, Vector<double>.Count).Select(_ => Draw(random, units)).ToArray();
            Pose(solver, problems, random);
            var mask = Lanes(_ => random.Next(4) > 0 ? -1L : 0);
            var met = proves ? solver.Prove(mask) : solver.Solve(mask);
            for (var lane = 0; lane < problems.Length; lane++)
            {
                var (isMet, point) = problems[lane].Run(proves);
                Assert.Equal(isMet && mask[lane] != 0, met[lane] != 0);
                verdicts.Add(isMet);
                if (mask[lane] != 0 && (isMet || !proves)) Assert.Equal(point, point.Select((_, j) => solver.Answer(j)[lane]));
            }
        }

        Assert.Equal(2, verdicts.Count);
    }

    private static RowProblem Draw(Random random, double[] units)
    {
        var problem = RowProblem.Draw(random, units.Length, random.Next(MostRows + 1), whole: random.Next(2) == 0, limited: true);
        var rows = problem.Rows.Select(row => random.Next(40) switch
        {
            0 => row with { Need = NotFinite[random.Next(NotFinite.Length)] },
            1 => row with { High = [.. row.High.Select(_ => NotFinite[2 * random.Next(2)])] },
            _ => row,
        });
        return problem with { Units = units, Rows = [.. rows] };
    }

    /// <summary>The lanes add their rows at different times, and hold NaN in those that are not theirs.</summary>
    private static void Pose(LaneRowSolver solver, RowProblem[] problems, Random random)
    {
        solver.Clear();
        var size = problems[0].Units.Length;
        for (var j = 0; j < size; j++)
            solver.SetInput(j, Lanes(k => problems[k].Nominal[j]), Lanes(k => problems[k].Low[j]), Lanes(k => problems[k].High[j]));
        var waiting = problems.Select(problem => new Queue<RowProblem.Row>(problem.Rows)).ToArray();
        while (waiting.Any(queue => queue.Count > 0))
        {
            var rows = waiting.Select(queue => queue.Count > 0 && random.Next(2) == 0 ? queue.Dequeue() : null).ToArray();
            if (rows.All(row => row is null)) continue;
            solver.AddRow(Lanes(k => rows[k] is null ? 0 : -1L), Of(row => row.Need));
            for (var j = 0; j < size; j++) solver.SetSlope(j, Of(row => row.Low[j]), Of(row => row.High[j]), Of(row => row.Kink[j]));

            Vector<double> Of(Func<RowProblem.Row, double> part) => Lanes(k => rows[k] is { } row ? part(row) : double.NaN);
        }
    }

    private static Vector<T> Lanes<T>(Func<int, T> value) => new([.. Enumerable.Range(0, Vector<T>.Count).Select(value)]);
}
