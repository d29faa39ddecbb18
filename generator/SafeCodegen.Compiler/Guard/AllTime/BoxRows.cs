using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The guard's rows from the ranges at build time. Each asks at least as much as a step's own from any start inside its
/// box.
/// </summary>
internal sealed class BoxRows
{
    /// <summary>
    /// An input must meet each row by this share of its terms, which is more than the solver's reserve in any
    /// precision.
    /// </summary>
    private const double Reserve = 1e-4;

    /// <summary>More than the floor in any precision, as a share of a link's size.</summary>
    private const double FloorShare = 1e-6;

    private const int Projections = 60;

    /// <summary>Stepping past a row's plane reaches the inside of a narrow corner sooner.</summary>
    private const double Overstep = 1.5;

    private readonly GuardDesign _design;
    private readonly List<TriedChain> _chains;

    public BoxRows(GuardDesign design, WorkBudget budget)
    {
        (_design, Tubes) = (design, new(design, budget));
        _chains = [.. design.Chains.Select(chain => new TriedChain(
            chain,
            new OuterArithmetic(design.Plant, [.. chain.Links.Select(link => link + chain.Premise)]),
            new OuterArithmetic(design.Plant, [chain.Drift, .. chain.InputGains]),
            FloorShare * design.SizeOf(chain)))];
    }

    public BoxTubes Tubes { get; }

    /// <summary>Whether one input of the box meets every barrier's row, with the tables' rows as written.</summary>
    /// <param name="parameters">Each parameter's range where the sample starts.</param>
    /// <param name="failing">A chain whose row could not be met.</param>
    public bool CanProve(
        Interval[] start, Interval[] tube, Interval[] inputs, Interval[] parameters, out GuardedChain? failing)
    {
        var rows = new List<(GuardedChain Chain, BoxRow Row)>();
        foreach (var tried in _chains)
        {
            foreach (var columns in tried.Chain.Rows)
            {
                if (RowOf(tried, start, tube, parameters, columns) is { } row) rows.Add((tried.Chain, row));
            }
        }

        var unmet = Unmet([.. rows.Select(pair => pair.Row)], inputs);
        failing = unmet < 0 ? null : rows[unmet].Chain;
        return unmet < 0;
    }

    /// <summary>Null for a chain that needs no row.</summary>
    private BoxRow? RowOf(
        TriedChain tried, Interval[] start, Interval[] tube, Interval[] parameters, IReadOnlyList<double> columns)
    {
        var (chain, links, row, floor) = tried;
        if (chain.MayBeUndefined && Tubes.Enclose(links, During).All(link => link.Low >= floor)) return null;
        var atStart = Tubes.Enclose(links, AtStart);
        var parts = Tubes.Enclose(row, During);
        var (drift, slopes) = (parts[0], parts.Skip(1).ToArray());

        // A step at which a link is not known cannot tell that it starts safe, whatever its row says.
        if (!atStart.All(link => link.IsBounded)) return new(double.PositiveInfinity, slopes);
        var room = (atStart.Last().Low * (1 - Reserve)) - floor;
        var need = -Math.Max(room, 0) / _design.Spec.SampleTime.Value;
        return new(need - drift.Low + (Reserve * drift.Magnitude), slopes);

        Interval AtStart(Symbol symbol) => symbol.Role switch
        {
            SymbolRole.State => start[symbol.Index],
            SymbolRole.Column => OuterArithmetic.Widened(columns[symbol.Index]),
            _ => OuterArithmetic.Widened(parameters[symbol.Index]),
        };

        Interval During(Symbol symbol)
        {
            if (symbol.Role == SymbolRole.State) return tube[symbol.Index];
            var rate = _design.Plant.RateOf(symbol, chain.Table);
            var path = rate is null ? AtStart(symbol) : Tubes.Swept(AtStart(symbol), During(rate));

            // A step encloses the plant's costly entries over the tube, whose side for a parameter may be wider.
            var coordinate = _design.Plant.CoordinateOf(symbol);
            return coordinate < 0 ? path : Interval.Hull(path, tube[coordinate]);
        }
    }

    /// <summary>
    /// Projects onto the row that is broken most, again and again. Gives one that is still broken, or −1.
    /// </summary>
    private int Unmet(BoxRow[] rows, Interval[] box)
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
            double[] pull = [.. slopes.Select((slope, j) => Uphill(slope, input[j], box[j]) * _design.Units[j])];
            var step = (round % 2 == 0 ? Overstep : 1 + Reserve) * lacks[worst] / Euclidean.Dot(pull, pull);
            if (!(step < double.PositiveInfinity)) break;
            for (var j = 0; j < input.Length; j++)
                input[j] = Moved(input[j], step * pull[j] * _design.Units[j], slopes[j], box[j]);
        }

        return worst;

        double SizeOf(BoxRow row) =>
            Math.Abs(row.Need) + row.Slopes.Select((slope, j) => slope.Magnitude * box[j].Magnitude).Sum();

        double LeastAtInput(BoxRow row) => input.Select((value, j) => (row.Slopes[j] * value).Low).Sum();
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

    /// <summary>A row from the ranges: Σ min(low·u, high·u) ≥ need.</summary>
    private sealed record BoxRow(double Need, Interval[] Slopes);

    private sealed record TriedChain(GuardedChain Chain, OuterArithmetic Links, OuterArithmetic Row, double Floor);
}
