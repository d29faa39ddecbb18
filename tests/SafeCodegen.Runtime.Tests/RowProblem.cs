using static SafeCodegen.Runtime.Tests.Reference;

namespace SafeCodegen.Runtime.Tests;

/// <summary>A problem for <see cref="RowSolver"/>, with a brute-force answer that lists every plane and tries every active set.</summary>
internal sealed record RowProblem(double[] Units, double[] Nominal, double[] Low, double[] High, RowProblem.Row[] Rows)
{
    private int Size => Units.Length;

    /// <summary>Small whole numbers make rows that are parallel, zero, repeated or in conflict, and corners where many meet.</summary>
    public static RowProblem Draw(Random random, int size, int rowCount, bool whole, bool limited)
    {
        var rows = new List<Row>();
        while (rows.Count < rowCount)
        {
            var low = Each(() => Number(2));
            var isKinked = random.Next(3) == 0;
            var fresh = new Row(Number(2) - 1, low, [.. low.Select(slope => slope + (isKinked ? Math.Abs(Number(1)) : 0))], Each(() => Number(1)));
            rows.Add(rows.Count > 0 && random.Next(6) == 0 ? rows[random.Next(rows.Count)] with { Need = Number(1) } : fresh);
        }

        var lows = Each(() => limited && random.Next(5) > 0 ? Number(1) - 2 : double.NegativeInfinity);
        var highs = Each(() => limited && random.Next(5) > 0 ? Number(1) + 2 : double.PositiveInfinity);
        return new(Each(() => whole ? 1 : Math.Exp(Number(2))), Each(() => Number(5)), lows, highs, [.. rows]);

        double Number(int most) => whole ? random.Next(-most, most + 1) : most * ((2 * random.NextDouble()) - 1);

        double[] Each(Func<double> element) => [.. Enumerable.Range(0, size).Select(_ => element())];
    }

    public (bool Met, double[] Point) Run(bool prove = false)
    {
        var solver = new RowSolver(Units, Rows.Length);
        Pose(solver);
        return (prove ? solver.Prove() : solver.Solve(), [.. Enumerable.Range(0, Size).Select(solver.Answer)]);
    }

    public (bool Met, double[] Point) Compromise()
    {
        var solver = new RowSolver(Units, Rows.Length);
        Pose(solver);
        return (solver.Compromise(), [.. Enumerable.Range(0, Size).Select(solver.Answer)]);
    }

    public RowProblem Bounded() =>
        this with { Low = [.. Low.Select(low => Math.Max(low, -4))], High = [.. High.Select(high => Math.Min(high, 4))] };

    /// <summary>Each row asks for some comfort on top of its need.</summary>
    public RowProblem WithComforts(Random random) => this with
    {
        Rows = [.. Rows.Select(row => (row, More: 4 * random.NextDouble()))
            .Select(each => each.row with { Need = each.row.Need + each.More, Comfort = each.More })],
    };

    /// <summary>Most rows get a rank.</summary>
    public RowProblem WithRanks(Random random) =>
        this with { Rows = [.. Rows.Select(row => random.Next(4) == 0 ? row : row with { Rank = random.NextDouble() })] };

    public void Pose(RowSolver solver)
    {
        solver.Clear();
        for (var j = 0; j < Size; j++) solver.SetInput(j, Nominal[j], Low[j], High[j]);
        foreach (var row in Rows)
        {
            solver.AddRow(row.Need);
            solver.SetComfort(row.Comfort);
            solver.SetRank(row.Rank);
            for (var j = 0; j < Size; j++) solver.SetSlope(j, row.Low[j], row.High[j], row.Kink[j]);
        }
    }

    /// <summary>What the inputs can do to a row.</summary>
    public double Authority(Row row) => Units.Select((unit, j) => unit * Math.Max(-row.Low[j], row.High[j])).Sum();

    /// <summary>With every row eased by a shortfall, and without those that no input moves.</summary>
    public RowProblem Eased(double shortfall) => this with
    {
        Rows = [.. Rows.Where(row => Authority(row) > 0).Select(row => row with { Need = row.Need - (shortfall * Authority(row)) })],
    };

    public double Distance(double[] a, double[] b) => Math.Sqrt(a.Select((value, j) => Math.Pow((value - b[j]) / Units[j], 2)).Sum());

    /// <summary>Null where no point meets every plane.</summary>
    public double[]? BruteForce()
    {
        var planes = Planes().ToList();
        return Enumerable.Range(0, Size + 1).SelectMany(count => Subsets(planes.Count, count))
            .Select(chosen => Projection([.. chosen.Select(i => planes[i])])).OfType<double[]>()
            .Where(point => planes.All(plane => Dot(plane.Normal, point) >= plane.Offset - 1e-10))
            .MinBy(point => Distance(point, Nominal));
    }

    private IEnumerable<Plane> Planes()
    {
        foreach (var row in Rows)
        {
            var normals = Enumerable.Range(0, 1 << Size)
                .Select(corner => row.Low.Select((low, j) => ((corner >> j) & 1) == 0 ? low : row.High[j]).ToArray());
            foreach (var normal in normals.DistinctBy(normal => string.Join(" ", normal))) yield return new(normal, row.Need + Dot(normal, row.Kink));
        }

        for (var j = 0; j < Size; j++)
        {
            var axis = Enumerable.Range(0, Size).Select(i => i == j ? 1.0 : 0).ToArray();
            if (double.IsFinite(Low[j])) yield return new(axis, Low[j]);
            if (double.IsFinite(High[j])) yield return new([.. axis.Select(entry => -entry)], -High[j]);
        }
    }

    /// <summary>The nearest point on all of these planes, by elimination on their Gram matrix. Null where they are dependent.</summary>
    private double[]? Projection(Plane[] planes)
    {
        var pulls = planes.Select(plane => plane.Normal.Select((entry, j) => entry * Units[j] * Units[j]).ToArray()).ToArray();
        var system = Array.ConvertAll<Plane, double[]>(planes, plane =>
            [.. pulls.Select(pull => Dot(plane.Normal, pull)), plane.Offset - Dot(plane.Normal, Nominal)]);
        for (var pivot = 0; pivot < system.Length; pivot++)
        {
            if (system[pivot][pivot] <= 1e-12 * Dot(planes[pivot].Normal, pulls[pivot])) return null;
            foreach (var row in system.Where(row => row != system[pivot]))
            {
                var factor = row[pivot] / system[pivot][pivot];
                for (var i = 0; i < row.Length; i++) row[i] -= factor * system[pivot][i];
            }
        }

        return [.. Nominal.Select((value, j) => value + pulls.Select((pull, k) => pull[j] * system[k][^1] / system[k][k]).Sum())];
    }

    public sealed record Row(double Need, double[] Low, double[] High, double[] Kink)
    {
        public double Comfort { get; init; }

        public double Rank { get; init; } = double.PositiveInfinity;

        public double Lack(double[] point) => Need - point.Select((value, j) => Math.Min(Low[j] * (value - Kink[j]), High[j] * (value - Kink[j]))).Sum();
    }

    private sealed record Plane(double[] Normal, double Offset);
}
