namespace SafeCodegen.Runtime.Tests;

internal sealed record SolverProblem(double[] Wish, double[] Below, double[] Above, double[] Low, double[] High, double Need)
{
    public int Size => Wish.Length;

    /// <summary>Many slopes are zero or have no kink, and many limits are infinite, zero, equal or on one side of zero.</summary>
    public static SolverProblem Draw(Random random, int size, bool limited)
    {
        var problem = new SolverProblem(
            random.Vector(size, 3), new double[size], new double[size], new double[limited ? size : 0], new double[limited ? size : 0], random.Between(-4, 8));
        for (var j = 0; j < size; j++)
        {
            var slope = random.Next(6) == 0 ? 0 : random.Between(-2, 2);
            var other = slope * random.GetItems([0, 1, random.Between(0.1, 1), random.Between(0.1, 1)], 1)[0];
            (problem.Below[j], problem.Above[j]) = (Math.Max(slope, other), Math.Min(slope, other));
            if (random.Next(10) == 0) problem.Wish[j] = 0;
            if (!limited) continue;
            var ends = random.GetItems([0, .. random.Vector(6, 4)], 2);
            problem.Low[j] = random.Next(6) == 0 ? double.NegativeInfinity : ends.Min();
            problem.High[j] = random.Next(6) == 0 ? double.PositiveInfinity : ends.Max();
        }

        return problem;
    }

    public (bool Feasible, double[] Point) Solve(BreakpointSolver? solver = null)
    {
        double[] point = [.. Wish];
        return ((solver ?? new(Size)).Solve(point, Below, Above, Low, High, Need), point);
    }

    public double Clip(int j, double value) => Low.Length == 0 ? value : Math.Clamp(value, Low[j], High[j]);

    public double Left(double[] point) => point.Select((value, j) => Math.Min(Below[j] * value, Above[j] * value)).Sum();

    /// <summary>
    /// Tries every way for each input to be free on one side, at its kink or at a limit, projects onto the row that this gives,
    /// and keeps the nearest point that meets all 2^m corner rows.
    /// </summary>
    public double[]? BruteForce()
    {
        double[]? best = null;
        var ways = Low.Length == 0 ? 3 : 5;
        double[] slopes = new double[Size], point = new double[Size];
        for (var code = 0; code < Math.Pow(ways, Size); code++)
        {
            double deficit = Need, rate = 0;
            for (int j = 0, rest = code; j < Size; j++, rest /= ways)
            {
                (point[j], slopes[j]) = (rest % ways) switch
                {
                    0 => (Wish[j], Below[j]),
                    1 => (Wish[j], Above[j]),
                    2 => (0, 0),
                    3 => (Low[j], 0),
                    _ => (High[j], 0.0),
                };
                deficit -= rest % ways < 2 ? slopes[j] * point[j] : Math.Min(Below[j] * point[j], Above[j] * point[j]);
                rate += slopes[j] * slopes[j];
            }

            for (var j = 0; j < Size && deficit > 0 && rate > 0; j++) point[j] += deficit / rate * slopes[j];
            if (IsFeasible(point) && (best is null || Reference.Distance(point, Wish) < Reference.Distance(best, Wish))) best = [.. point];
        }

        return best;
    }

    private bool IsFeasible(double[] point)
    {
        for (var j = 0; j < Size; j++)
            if (!double.IsFinite(point[j]) || Clip(j, point[j]) != point[j]) return false;
        for (var corner = 0; corner < 1 << Size; corner++)
        {
            var left = 0.0;
            for (var j = 0; j < Size; j++) left += ((corner >> j & 1) == 0 ? Below[j] : Above[j]) * point[j];
            if (left < Need - 1e-12) return false;
        }

        return true;
    }
}
