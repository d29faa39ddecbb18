using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Where to cut Θ. Any cuts are sound, and good ones make the enclosures tight at little cost.</summary>
internal static class CellChoice
{
    private const int MostCells = 32, SampledStates = 12, SampledPlants = 16;

    /// <summary>
    /// Cutting stops once no entry's enclosure is wider than its true range by this share of that range and its size.
    /// </summary>
    private const double GoodExcess = 0.6;

    /// <summary>The same for a Jacobian, of which only the size matters.</summary>
    private const double TolerableExcess = 8;

    /// <summary>A cut doubles a step's cost, so it must bring the excess down to this share.</summary>
    private const double WorthwhileGain = 0.8;

    /// <summary>The excess of an enclosure that is not finite.</summary>
    private const double Unbounded = 1e6;

    public static UnknownCells Choose(GuardedPlant plant, WorkBudget budget)
    {
        var cells = new UnknownCells(plant);
        if (plant.Constants.Count == 0) return cells;
        var probe = new Probe(plant, budget);
        var excess = probe.Excess(cells);
        var isTolerable = excess <= TolerableExcess;
        while (excess > GoodExcess && 2 * cells.Count <= MostCells && !budget.IsSpent)
        {
            var finer = Enumerable.Range(0, plant.Spec.Plant.Unknowns.Count)
                .TakeWhile(_ => !budget.IsSpent).Select(cells.Cut)
                .Select(cut => (Cells: cut, Excess: probe.Excess(cut))).OrderBy(cut => cut.Excess).FirstOrDefault();
            var mayHelpLater = finer.Excess >= Unbounded / (SampledStates * MostCells);
            if (finer.Cells is null || (finer.Excess > WorthwhileGain * excess && !mayHelpLater)) break;
            (cells, excess) = finer;
        }

        return cells with { IsTolerableUncut = isTolerable };
    }

    /// <summary>Compares the entries' enclosures with their values, at some states.</summary>
    private sealed class Probe
    {
        private readonly GuardedPlant _plant;
        private readonly WorkBudget _budget;
        private readonly Symbol[] _symbols;
        private readonly Tape _tape;
        private readonly double[][] _states;
        private readonly Interval[][] _reached;

        public Probe(GuardedPlant plant, WorkBudget budget)
        {
            (_plant, _budget) = (plant, budget);
            var (spec, sampler) = (plant.Spec, new Sampler());
            var written = spec.Plant.Drift.Concat(spec.Plant.InputMatrix.SelectMany(row => row));
            Expr[] entries = [.. written.Where(entry => !entry.IsConstant).Select(plant.Fold)];
            _symbols = [.. Traversal.Nodes(entries).OfType<Symbol>()];
            _tape = new([.. entries, plant.Graph.Zero], _symbols);
            _states = [.. Enumerable.Range(0, SampledStates).Select(_ => sampler.Inside(Domain.StateBox(spec)))];
            var plants = Enumerable.Range(0, SampledPlants).Select(_ => DrawPlant()).ToList();
            _reached = [.. _states.Select(Reached)];

            Interval[] Reached(double[] state) =>
                plants.Select(constants => Enclose(state, constants, entries.Length)).Aggregate(Hulls);

            Interval[] DrawPlant()
            {
                var shares = new Dictionary<Symbol, double>();
                return [.. plant.Constants.Select(constant => (Interval)constant.Evaluate(Draw))];

                // A share outside [0, 1] is taken as an end, where the extremes mostly are.
                double Draw(Symbol symbol)
                {
                    if (!shares.TryGetValue(symbol, out var share)) shares[symbol] = share = (3 * sampler.Next()) - 1;
                    return spec.RangeOf(symbol).ToInterval().At(share);
                }
            }
        }

        public double Excess(UnknownCells cells)
        {
            var constants = Enumerable.Range(0, cells.Count).Select(cell => ConstantsIn(cells, cell)).ToList();
            var count = _reached[0].Length;
            var (extra, scale, unbounded) = (new double[count], new double[count], 0);
            foreach (var (state, reached) in _states.Zip(_reached, (state, reached) => (state, reached)))
            {
                var byCell = constants.ConvertAll(ranges => Enclose(state, ranges, count));
                unbounded += byCell.Count(ranges =>
                    ranges.Where((range, k) => !range.IsBounded && reached[k].IsBounded).Any());
                var hull = byCell.Aggregate(Hulls);
                foreach (var k in Enumerable.Range(0, count).Where(k => hull[k].IsBounded))
                {
                    extra[k] = extra[k] + hull[k].Width - reached[k].Width;
                    scale[k] = scale[k] + reached[k].Width + reached[k].Magnitude;
                }
            }

            var worst = extra.Select((width, k) => scale[k] > 0 ? width / scale[k] : 0).Append(0).Max();
            return unbounded > 0 ? Unbounded * unbounded / (SampledStates * cells.Count) : Math.Min(worst, Unbounded);
        }

        private static Interval[] Hulls(Interval[] a, Interval[] b) => [.. a.Zip(b, Interval.Hull)];

        private Interval[] ConstantsIn(UnknownCells cells, int cell) =>
            [.. _plant.Constants.Select(constant => Tape.Enclose(constant, symbol => cells.RangeOf(symbol, cell)))];

        private Interval[] Enclose(double[] state, Interval[] constants, int count)
        {
            _budget.Spend((10 * _tape.Cost) + (10 * constants.Length));
            _tape.Enclose(Array.ConvertAll(_symbols, symbol => symbol.Role == SymbolRole.Auxiliary
                ? constants[symbol.Index]
                : _plant.Spec.ValueAsWritten(symbol, state, row: [])));
            return [.. Enumerable.Range(0, count).Select(_tape.Range)];
        }
    }
}
