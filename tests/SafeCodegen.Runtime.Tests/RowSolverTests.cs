namespace SafeCodegen.Runtime.Tests;

public class RowSolverTests
{
    public static IEnumerable<object[]> Kinds =>
        from size in Enumerable.Range(1, 3) from whole in new[] { false, true } select new object[] { size, whole };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Agrees_with_brute_force_and_falls_short_by_the_least_where_rows_conflict(int size, bool whole)
    {
        var (random, conflicts) = (new Random(size), 0);
        for (var trial = 0; trial < 1500 / (size * size * size); trial++)
        {
            var problem = RowProblem.Draw(random, size, random.Next(6), whole, limited: trial % 3 > 0);
            var (met, point) = problem.Run();
            var expected = problem.BruteForce();
            Assert.Equal(expected is not null, met);
            Assert.All(point.Index(), input => Assert.InRange(input.Item, problem.Low[input.Index], problem.High[input.Index]));
            if (expected is null)
            {
                conflicts++;
                var shortfall = problem.Eased(0).Rows.Select(row => row.Lack(point) / problem.Authority(row)).Append(0).Max();
                if (shortfall > 1e-6) Assert.Null(problem.Eased(shortfall - 1e-6).BruteForce());
                expected = problem.Eased(shortfall).BruteForce();
            }

            Assert.InRange(problem.Distance(expected!, point), 0, 1e-6 * (1 + problem.Distance(point, problem.Nominal)));
        }

        Assert.NotEqual(0, conflicts);
    }

    [Fact]
    public void An_input_that_a_conflict_presses_against_its_bound_equals_it()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 1000; trial++)
        {
            // The rows pull the first input apart, and both want more of the second than it has.
            var (met, point) = new RowProblem([3, 7], [0.1, 0.2], [-3, -7], [3, 7], [Pulling(1), Pulling(-1)]).Run();
            Assert.Equal((false, 7), (met, point[1]));
        }

        RowProblem.Row Pulling(int side)
        {
            double[] slopes = [side * random.Between(0.5, 2), random.Between(0.5, 2)];
            return new(random.Between(15, 20), slopes, slopes, [0, 0]);
        }
    }

    [Theory]
    [InlineData(2, 40, 1)]
    [InlineData(5, 30, 1)]
    [InlineData(5, 30, 1e6)]
    [InlineData(16, 200, 1)]
    [InlineData(64, 100, 1)]
    public void Finds_the_optimum_that_a_problem_was_built_from(int size, int rowCount, double pull)
    {
        var random = new Random(size);
        for (var trial = 0; trial < 400 / size; trial++)
        {
            // The nominal input lies behind the optimum along the normals of the active rows, which is the optimality condition.
            var (optimum, activeCount) = (Numbers(), random.Next(size + 1));
            var rows = Enumerable.Range(0, rowCount).Select(i => RowThrough(optimum, i < activeCount ? 0 : random.NextDouble())).ToArray();
            var weights = Numbers().Select(weight => pull * Math.Abs(weight)).ToArray();
            var nominal = optimum.Select((value, j) => value - rows.Take(activeCount).Select((row, i) => weights[i] * SlopeAt(row, j, value)).Sum());
            var problem = new RowProblem(All(1), [.. nominal], All(-2), All(2), rows);

            var (met, point) = problem.Run();
            Assert.True(met);
            Assert.InRange(problem.Distance(optimum, point), 0, 1e-10 * pull);
        }

        double[] All(double value) => [.. Enumerable.Repeat(value, size)];

        double[] Numbers() => [.. All(0).Select(_ => (2 * random.NextDouble()) - 1)];

        static double SlopeAt(RowProblem.Row row, int j, double value) => value < row.Kink[j] ? row.High[j] : row.Low[j];

        RowProblem.Row RowThrough(double[] point, double room)
        {
            var low = Numbers();
            var row = new RowProblem.Row(0, low, [.. low.Select(slope => slope + (0.3 * random.NextDouble()))], Numbers());
            return row with { Need = -row.Lack(point) - room };
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void What_it_proves_holds_in_higher_precision_and_it_proves_whatever_has_room(int size, bool whole)
    {
        var (random, proved) = (new Random(size), 0);
        for (var trial = 0; trial < 2000; trial++)
        {
            var drawn = RowProblem.Draw(random, size, random.Next(5), whole, limited: true);
            var problem = drawn with { Low = [.. drawn.Low.Select(low => Math.Max(low, -4))], High = [.. drawn.High.Select(high => Math.Min(high, 4))] };
            var (met, point) = problem.Run(prove: true);
            var hasRoom = (problem with { Rows = [.. problem.Rows.Select(row => row with { Need = row.Need + 1e-8 })] }).Run().Met;
            Assert.True(met || !hasRoom);
            if (!met) continue;
            proved++;
            foreach (var row in problem.Rows)
            {
                var left = point.Select((value, j) => Exact.Of(value) - Exact.Of(row.Kink[j]))
                    .Select((offset, j) => offset * Exact.Of(offset.Sign < 0 ? row.High[j] : row.Low[j]));
                Assert.True(left.Aggregate((a, b) => a + b) >= Exact.Of(row.Need) * Exact.One);
            }
        }

        Assert.InRange(proved, 500, 1999);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e15)]
    [InlineData(1e99)]
    public void A_huge_nominal_input_ends_exactly_in_its_corner(double nominal)
    {
        const double None = double.PositiveInfinity;
        RowProblem.Row[] rows = [new(-3, [-1, -2], [-1, -2], [0, 0]), new(-3, [-2, -1], [-2, -1], [0, 0])];
        var (met, point) = new RowProblem([1, 1], [nominal, nominal], [-None, -None], [None, None], rows).Run();
        Assert.True(met);
        Assert.All(point, value => Assert.Equal(1, value, 1e-14));
    }

    [Theory]
    [InlineData(1, double.NaN, 1)]
    [InlineData(2, double.NaN, 1)]
    [InlineData(1, 0, double.NaN)]
    [InlineData(2, 0, double.NaN)]
    [InlineData(2, double.PositiveInfinity, 1)]
    [InlineData(1, 1, 0)]
    public void A_row_that_is_not_a_number_or_out_of_reach_is_not_met_and_the_others_are(int size, double need, double slope)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, size)];
        RowProblem.Row[] rows = [new(need, All(slope), All(slope), All(0)), new(size, All(1), All(1), All(0))];
        var problem = new RowProblem(All(1), All(0), All(-5), All(5), rows);
        Assert.False(problem.Run(prove: true).Met);
        var (met, point) = problem.Run();
        Assert.False(met);
        Assert.All(point, value => Assert.Equal(1, value, 1e-14));
    }

    [Fact]
    public void Solving_allocates_nothing()
    {
        var random = new Random(1);
        var problems = Enumerable.Range(0, 200).Select(_ => RowProblem.Draw(random, 3, 6, whole: false, limited: true)).ToArray();
        var solver = new RowSolver([1, 2, 3], 6);
        Assert.Equal(0, Reference.BytesAllocatedBy(() =>
        {
            foreach (var problem in problems)
            {
                problem.Pose(solver);
                solver.Solve();
                solver.Prove();
            }
        }));
    }
}
