namespace SafeCodegen.Runtime.Tests;

public class BreakpointSolverTests
{
    private const double Infinity = double.PositiveInfinity;

    public static IEnumerable<object[]> Sizes => Enumerable.Range(1, 6).SelectMany(size => new object[][] { [size, false], [size, true] });

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Agrees_with_brute_force_over_the_corner_rows(int size, bool limited)
    {
        var (random, solver) = (new Random(size), new BreakpointSolver(size));
        var infeasible = 0;
        for (var trial = 0; trial < 3000 / (size * size); trial++)
        {
            var problem = SolverProblem.Draw(random, size, limited);
            var (feasible, point) = problem.Solve(solver);
            var expected = problem.BruteForce();
            Assert.Equal(expected is not null, feasible);
            if (!feasible)
            {
                infeasible++;
                var best = Enumerable.Range(0, size).Select(j =>
                    problem.Clip(j, problem.Above[j] > 0 ? Infinity : problem.Below[j] < 0 ? -Infinity : problem.Below[j] == problem.Above[j] ? 9 : 0));
                expected = (problem with { Need = problem.Left([.. best]) }).BruteForce();
            }

            Assert.InRange(Reference.Distance(expected!, point), 0, 1e-9 * (1 + Reference.Distance(point, problem.Wish)));
            for (var j = 0; j < size && limited; j++)
            {
                Assert.InRange(point[j], problem.Low[j], problem.High[j]);
                if (expected![j] == problem.Low[j] || expected[j] == problem.High[j]) Assert.Equal(expected[j], point[j]);
            }
        }

        if (limited || size < 4) Assert.NotEqual(0, infeasible);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(500)]
    public void Large_answers_meet_the_optimality_conditions(int size)
    {
        var random = new Random(size);
        for (var trial = 0; trial < 100; trial++)
        {
            var problem = SolverProblem.Draw(random, size, limited: trial % 2 == 0);
            problem = problem with { Need = problem.Left([.. problem.Wish.Select((wish, j) => problem.Clip(j, wish))]) + random.Between(0.01, 0.1) * size };
            var (feasible, point) = problem.Solve();
            Assert.True(feasible);
            Assert.Equal(problem.Need, problem.Left(point), 1e-9);

            // One multiplier ν ≥ 0 must leave no input a way to lower (v − wish)²/2 − ν·slope·v.
            var free = Enumerable.Range(0, size).First(j => point[j] != 0 && point[j] != problem.Wish[j]
                && problem.Clip(j, point[j] + 1e-9) != point[j] && problem.Clip(j, point[j] - 1e-9) != point[j]);
            var multiplier = (point[free] - problem.Wish[free]) / (point[free] < 0 ? problem.Below[free] : problem.Above[free]);
            Assert.True(multiplier > 0);
            for (var j = 0; j < size; j++)
            {
                var moved = point[j] - problem.Wish[j];
                if (problem.Clip(j, Infinity) > point[j]) Assert.True(moved - multiplier * (point[j] < 0 ? problem.Below[j] : problem.Above[j]) > -1e-8);
                if (problem.Clip(j, -Infinity) < point[j]) Assert.True(moved - multiplier * (point[j] <= 0 ? problem.Below[j] : problem.Above[j]) < 1e-8);
            }
        }
    }

    [Fact]
    public void Every_input_can_cross_its_kink()
    {
        // At ν = 10 the inputs are −1 + 10, 2 − 5 and −3 + 20.
        var (feasible, point) = new SolverProblem([-1, 2, -3], [2, -0.5, 5], [1, -4, 2], [], [], 9 + 1.5 + 34).Solve();
        Assert.True(feasible);
        Assert.InRange(Reference.Distance([9, -3, 17], point), 0, 1e-13);
    }

    [Theory]
    [InlineData(1e-17)]
    [InlineData(1e-170)]
    public void A_tiny_slope_takes_over_when_the_large_one_stops(double tiny)
    {
        var (feasible, point) = new SolverProblem([-1, 0], [1, tiny], [1, tiny], [-5, -5], [0, Infinity], 3 * tiny).Solve();
        Assert.True(feasible);
        Assert.Equal(0, point[0]);
        Assert.Equal(3, point[1], 1e-14);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_scale_of_the_constraint_does_not_matter(double scale)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var problem = SolverProblem.Draw(random, 3, limited: trial % 2 == 0);
            var scaled = problem with
            {
                Below = [.. problem.Below.Select(slope => slope * scale)],
                Above = [.. problem.Above.Select(slope => slope * scale)],
                Need = problem.Need * scale,
            };
            Assert.Equal(problem.Solve().Feasible, scaled.Solve().Feasible);
            Assert.InRange(Reference.Distance(problem.Solve().Point, scaled.Solve().Point), 0, 1e-9);
        }
    }

    [Theory]
    [InlineData(-1e20, -0.25, Infinity)]
    [InlineData(-1e20, 0.25, Infinity)]
    [InlineData(-1e20, -0.25, 1)]
    [InlineData(-1e300, 0.25, 1)]
    public void A_huge_wish_costs_no_accuracy(double wish, double need, double limit)
    {
        var (feasible, point) = new SolverProblem([wish], [1], [1], [-limit], [limit], need).Solve();
        Assert.True(feasible);
        Assert.Equal(need, point[0], 1e-15);
    }

    [Fact]
    public void Extreme_numbers_never_pass_as_a_false_answer()
    {
        double[] extremes = [double.NaN, Infinity, -Infinity, 1e308, -1e308, 1e-320, -1e-320, 1e150, -1e-150];
        var (random, solver) = (new Random(2), new BreakpointSolver(3));
        for (var trial = 0; trial < 20_000; trial++)
        {
            var problem = SolverProblem.Draw(random, 3, limited: trial % 2 == 0);
            var (j, extreme) = (random.Next(3), extremes[random.Next(extremes.Length)]);
            if (trial % 3 == 0) problem.Wish[j] = extreme;
            else if (trial % 3 == 1) problem.Below[j] = problem.Above[j] = extreme;
            else problem = problem with { Need = extreme };

            var (feasible, point) = problem.Solve(solver);
            if (double.IsNaN(extreme)) Assert.False(feasible);
            if (!feasible) continue;
            Assert.All(point, (value, i) => Assert.True(double.IsFinite(value) && value == problem.Clip(i, value)));
            var rounding = point.Select((value, i) => 1e-11 * Math.Abs(problem.Left([.. point.Select((_, k) => k == i ? value : 0)]))).Sum() + 1e-11;
            Assert.True(problem.Left(point) + rounding >= problem.Need, $"trial {trial}");
        }
    }

    [Fact]
    public void Solving_allocates_nothing()
    {
        var problem = SolverProblem.Draw(new(3), 32, limited: true) with { Need = 30 };
        var (solver, point) = (new BreakpointSolver(32), new double[32]);
        Assert.Equal(0, Reference.BytesAllocatedBy(() =>
        {
            problem.Wish.CopyTo(point, 0);
            solver.Solve(point, problem.Below, problem.Above, problem.Low, problem.High, problem.Need);
        }));
    }
}
