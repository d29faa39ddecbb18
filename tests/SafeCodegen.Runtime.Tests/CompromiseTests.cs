using Row = SafeCodegen.Runtime.Tests.RowProblem.Row;

namespace SafeCodegen.Runtime.Tests;

public class CompromiseTests
{
    private const double None = double.PositiveInfinity;

    public static TheoryData<int> Sizes => [1, 2, 3];

    [Fact]
    public void A_row_that_is_out_of_reach_gets_its_best_and_leaves_an_independent_one_whole()
    {
        var (met, point) = InSquare([0, 1], Plain(2, -1, 0), Plain(-0.25, 0, -1)).Compromise();
        Assert.Equal((false, -1), (met, point[0]));
        Assert.Equal(0.25, point[1], 1e-9);
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-9)]
    public void A_row_that_the_input_hardly_moves_gets_only_what_the_others_leave(double slope)
    {
        Assert.Equal(-0.25, InSquare([1, 0], Plain(1, -slope, 0), Plain(-0.25, 1, 0)).Compromise().Point[0], 1e-9);

        // Nor does it take from one that is only just out of reach.
        Assert.Equal(1, InSquare([0, 0], Plain(1, -slope, 0), Plain(1.1, 1, 0)).Compromise().Point[0]);
    }

    [Fact]
    public void Without_limits_such_a_row_still_gives_way()
    {
        var problem = new RowProblem([1], [0], [-None], [None], [Plain(1, 1e-6), Plain(-3, -1)]);
        Assert.Equal(3, problem.Compromise().Point[0], 1e-9);
    }

    [Fact]
    public void An_input_that_does_next_to_nothing_for_a_lost_row_stays_next_to_its_nominal_value()
    {
        var point = InSquare([0, 0.5], Plain(2, 1, -1e-4)).Compromise().Point;
        Assert.Equal(1, point[0]);
        Assert.Equal(0.5, point[1], 0.01);
    }

    [Fact]
    public void A_conflict_between_two_rows_is_shared_by_them_alone()
    {
        var point = InSquare([0, 1], Plain(0.5, 1, 0), Plain(0.1, -1, 0), Plain(0, 0, -1)).Compromise().Point;
        Assert.Equal(0.2, point[0], 1e-9);
        Assert.Equal(0, point[1], 1e-9);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1e10)]
    public void Comfort_causes_no_conflict_and_takes_all_that_another_row_can_spare(double comfort)
    {
        var (met, point) = InSquare([0, 0], Plain(comfort, 1, 0) with { Comfort = comfort }, Plain(-0.25, -1, 0)).Compromise();
        Assert.True(met);
        Assert.Equal(0.25, point[0], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Whatever_the_comfort_it_meets_the_rows_wherever_brute_force_can(int size)
    {
        var (random, rescued) = (new Random(size), 0);
        for (var trial = 0; trial < 600 / (size * size); trial++)
        {
            var plain = RowProblem.Draw(random, size, size + random.Next(3), whole: trial % 2 == 0, limited: trial % 3 > 0);
            var problem = plain.WithComforts(random);
            var (met, point) = problem.Compromise();
            Assert.Equal(plain.BruteForce() is not null, met);
            if (!met) continue;
            Assert.All(plain.Rows, row => Assert.InRange(row.Lack(point), -None, 1e-8));
            rescued += problem.Run().Met ? 0 : 1;
        }

        Assert.InRange(rescued, 10, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void It_proves_just_the_ranked_rows_that_brute_force_admits_one_by_one(int size)
    {
        var (random, dropped) = (new Random(size), 0);
        for (var trial = 0; trial < 600 / (size * size); trial++)
        {
            var drawn = RowProblem.Draw(random, size, 4, whole: false, limited: true).Bounded().WithRanks(random);
            var problem = drawn with { Rows = [.. drawn.Rows.Select(row => row with { Need = row.Need + size })] };
            var (point, admitted) = (problem.Compromise().Point, new List<Row>());
            foreach (var row in problem.Rows.Where(row => row.Rank < None).OrderBy(row => row.Rank))
            {
                var fits = (problem with { Rows = [.. admitted, row] }).BruteForce() is not null;
                Assert.Equal(fits, row.Lack(point) <= 0);
                if (fits) admitted.Add(row);
                else dropped++;
            }
        }

        Assert.InRange(dropped, 20, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void No_row_that_falls_short_could_gain_much_without_another_losing(int size)
    {
        var random = new Random(size);
        for (var trial = 0; trial < 400 / (size * size); trial++)
        {
            var problem = RowProblem.Draw(random, size, 4, whole: false, limited: true).Bounded();
            if (trial % 2 == 0) problem = problem.WithComforts(random);
            var point = problem.Compromise().Point;
            Row[] got = [.. problem.Rows.Select(row => row with { Need = row.Need - Math.Max(row.Lack(point), 0) - 1e-9 })];
            foreach (var i in Enumerable.Range(0, got.Length).Where(i => problem.Rows[i].Lack(point) > 0))
            {
                // Weak inputs are not driven to their bounds, which can leave a twentieth of the row's span.
                var span = got[i].Low.Select((low, j) => Math.Max(-low, got[i].High[j]) * (problem.High[j] - problem.Low[j])).Max();
                if (problem.Rows[i].Lack(point) < span / 20) continue;
                Row[] greedier = [.. got.Select((row, k) => k == i ? row with { Need = row.Need + (span / 20) } : row)];
                Assert.Null((problem with { Rows = greedier }).BruteForce());
            }
        }
    }

    [Fact]
    public void It_allocates_nothing_and_leaves_the_rows_as_they_were()
    {
        var random = new Random(1);
        var problem = RowProblem.Draw(random, 3, 8, whole: false, limited: true).WithComforts(random);
        var solver = new RowSolver(problem.Units, 8);
        problem.Pose(solver);
        Assert.Equal(0, Reference.BytesAllocatedBy(() => solver.Compromise()));
        Assert.False(solver.Solve());
        Assert.Equal(problem.Run().Point, Enumerable.Range(0, 3).Select(solver.Answer));
    }

    private static Row Plain(double need, params double[] slopes) => new(need, slopes, slopes, new double[slopes.Length]);

    private static RowProblem InSquare(double[] nominal, params Row[] rows) => new([1, 1], nominal, [-1, -1], [1, 1], rows);
}
