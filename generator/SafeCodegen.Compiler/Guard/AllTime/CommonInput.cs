using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Looks at build time for one input that meets every row, with more to spare than a step needs.</summary>
internal static class CommonInput
{
    /// <summary>
    /// An input must meet each row by this share of its terms, which is more than the solver's reserve in any
    /// precision.
    /// </summary>
    private const double Reserve = 1e-4;

    private const int Projections = 60;

    /// <summary>Stepping past a row's plane reaches the inside of a narrow corner sooner.</summary>
    private const double Overstep = 1.5;

    /// <summary>A chain whose row could not be met. Null where an input of the box meets all.</summary>
    public static GuardedChain? Failing(IReadOnlyList<RangeRow> rows, Interval[] box, IReadOnlyList<double> units)
    {
        // A step at which a link is not known cannot tell that it starts safe, whatever its row says.
        if (rows.FirstOrDefault(row => !row.StartIsKnown) is { } unknown) return unknown.Chain;
        var needed = rows.Where(row => !double.IsNegativeInfinity(row.Need)).ToList();
        Row[] posed = [.. needed.Select(row =>
            new Row(row.Need - row.Drift.Low + (Reserve * (Math.Abs(row.Need) + row.Drift.Magnitude)), row.Slopes))];
        return Unmet(posed, box, units) is >= 0 and var unmet ? needed[unmet].Chain : null;
    }

    /// <summary>
    /// Projects onto the row that is broken most, again and again. Gives one that is still broken, or −1.
    /// </summary>
    private static int Unmet(Row[] rows, Interval[] box, IReadOnlyList<double> units)
    {
        var input = BranchAndBound.Centre(box);
        var sizes = Array.ConvertAll(rows, SizeOf);
        var worst = Array.FindIndex(sizes, size => !(size < double.PositiveInfinity));
        if (worst >= 0) return worst;
        for (var round = 0; round < Projections; round++)
        {
            var lacks = rows.Select((row, i) => row.Need + (Reserve * sizes[i]) - LeastAtInput(row)).ToList();
            var broken = Enumerable.Range(0, rows.Length).Where(i => lacks[i] > 0);
            worst = broken.OrderByDescending(i => lacks[i] / sizes[i]).DefaultIfEmpty(-1).First();
            if (worst < 0) break;

            var slopes = rows[worst].Slopes;
            double[] pull = [.. slopes.Select((slope, j) => Uphill(slope, input[j], box[j]) * units[j])];
            var step = (round % 2 == 0 ? Overstep : 1 + Reserve) * lacks[worst] / Euclidean.Dot(pull, pull);
            if (!(step < double.PositiveInfinity)) break;
            for (var j = 0; j < input.Length; j++)
                input[j] = Moved(input[j], step * pull[j] * units[j], slopes[j], box[j]);
        }

        return worst;

        double SizeOf(Row row) =>
            Math.Abs(row.Need) + row.Slopes.Select((slope, j) =>
                slope.IsBounded ? slope.Magnitude * box[j].Magnitude : double.NaN).Sum();

        double LeastAtInput(Row row) => input.Select((value, j) => (row.Slopes[j] * value).Low).Sum();
    }

    /// <summary>The slope of min(low·u, high·u), or 0 where it cannot rise within the box.</summary>
    private static double Uphill(Interval slope, double input, Interval box)
    {
        var (right, left) = (input >= 0 ? slope.Low : slope.High, input <= 0 ? slope.High : slope.Low);
        return right > 0 && input < box.High ? right : left < 0 && input > box.Low ? left : 0;
    }

    /// <summary>A term whose slope changes its sign is highest at its kink, and a move stops there.</summary>
    private static double Moved(double input, double change, Interval slope, Interval box) =>
        box.Clamp(slope.Contains(0) && input * (input + change) < 0 ? 0 : input + change);

    /// <summary>Σ min(low·u, high·u) ≥ need.</summary>
    private sealed record Row(double Need, Interval[] Slopes);
}
