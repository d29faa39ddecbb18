using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Searches the boundary of the safe set for a state and a plant at which no input within the limits keeps a last link
/// from falling. Parameters and tables are as written. It can miss one, and what it finds is checked at that point.
/// </summary>
internal sealed class WitnessSearch
{
    private const int StartsEach = 150, NewtonSteps = 12, MostRowsEach = 8;

    /// <summary>
    /// A point is on the boundary within this share of the link's size, and a rate must be this many times clearer than
    /// that.
    /// </summary>
    private const double OnBoundary = 1e-10, Clearly = 1e3;

    private readonly Spec _spec;
    private readonly WorkBudget _budget;
    private readonly Sampler _sampler = new();

    /// <summary>The states, then the unknowns, then the disturbances.</summary>
    private readonly double[] _point;
    private readonly Interval[] _box;
    private readonly List<Probe> _probes;

    public WitnessSearch(GuardDesign design, WorkBudget budget)
    {
        (_spec, _budget) = (design.Spec, budget);
        _box = [.. Free.Select(symbol => _spec.RangeOf(symbol).ToInterval())];
        _point = new double[_box.Length];
        _probes = [.. design.Chains.Select(chain => new Probe(this, chain, design.SizeOf(chain)))];
    }

    private IEnumerable<Symbol> Free =>
    [
        .. _spec.States.Select(state => state.Symbol),
        .. _spec.Plant.Unknowns.Select(unknown => unknown.Symbol),
        .. _spec.Plant.Disturbances.Select(disturbance => disturbance.Symbol),
    ];

    /// <summary>The spec's own barriers come first, as ranges are often wider than a plant ever goes.</summary>
    public BoundaryWitness? Run()
    {
        foreach (var probe in _probes.OrderBy(probe => probe.Chain.Barrier is null))
        {
            var rows = probe.Rows.Take(MostRowsEach).ToList();
            BoundaryWitness? worst = null;
            for (var start = 0; start < StartsEach && !_budget.IsSpent; start++)
            {
                var found = Try(probe, rows[start % rows.Count]);
                if (found is not null && found.BestRate < (worst?.BestRate ?? 0)) worst = found;
            }

            if (worst is not null) return worst;
        }

        return null;
    }

    private BoundaryWitness? Try(Probe probe, IReadOnlyList<double> row)
    {
        var stateCount = _spec.States.Count;
        for (var i = 0; i < _point.Length; i++)
        {
            // An input's authority often vanishes exactly at 0, and the hardest plant is nearly always at a corner.
            var share = i < stateCount ? (1.5 * _sampler.Next()) - 0.25 : Math.Round(_sampler.Next());
            _point[i] = i < stateCount && _box[i].Contains(0) && _sampler.Next() < 0.2 ? 0 : _box[i].At(share);
        }

        KeepInThetaSet();
        if (!Land(probe, row) || probe.IsAtSwitch) return null;
        var rate = BestRate(probe);
        if (!(rate < -Clearly * OnBoundary * probe.Size / _spec.SampleTime.Value) || !_probes.All(IsSafe)) return null;
        var columns = (probe.Chain.Barrier?.Table?.Columns ?? [])
            .Select((column, i) => new KeyValuePair<string, double>(column.Symbol.Name, row[i]));
        var named = Free.Select((symbol, i) => new KeyValuePair<string, double>(symbol.Name, _point[i])).ToList();
        return new(probe.Chain, [.. named.Take(stateCount), .. columns], [.. named.Skip(stateCount)], rate);
    }

    /// <summary>A Θ that is not a box may leave out the corners, so the guess stands in for it.</summary>
    private void KeepInThetaSet()
    {
        if (_spec.Plant.Matrices is not { ThetaSet: not null } matrices) return;
        for (var k = 0; k < matrices.Theta.Count; k++) _point[_spec.States.Count + k] = matrices.Theta[k].Guess;
    }

    /// <summary>Newton's steps onto ψ = 0, which move neither a state that is at 0 nor one past its range.</summary>
    private bool Land(Probe probe, IReadOnlyList<double> row)
    {
        for (var step = 0; step < NewtonSteps; step++)
        {
            var height = probe.Evaluate(row);
            if (Math.Abs(height) <= OnBoundary * probe.Size) return true;
            var pulls = _spec.States.Select((_, i) => Pull(i, -Math.Sign(height) * probe.Slope(i))).ToList();
            var length = -height / pulls.Select((pull, i) => pull * probe.Slope(i)).Sum();
            if (!(Math.Abs(length) < double.PositiveInfinity)) return false;
            for (var i = 0; i < pulls.Count; i++) _point[i] = _box[i].Clamp(_point[i] + (length * pulls[i]));
        }

        return false;
    }

    private double Pull(int state, double slope)
    {
        var side = _box[state];
        var isHeld = _point[state] == 0 || _point[state] == (slope > 0 ? side.High : side.Low);
        return isHeld ? 0 : slope * side.Width * side.Width;
    }

    private double BestRate(Probe probe) => probe.Drift + _spec.Inputs.Select((input, j) =>
    {
        var (gain, limits) = (probe.Gain(j), _spec.RangeOf(input.Symbol));
        return gain == 0 ? 0 : gain * (gain > 0 ? limits.High : limits.Low);
    }).Sum();

    private bool IsSafe(Probe probe) => probe.Rows.All(row =>
    {
        probe.Evaluate(row);
        var links = Enumerable.Range(0, probe.Chain.RelativeDegree).Select(probe.Link);
        return links.All(link => link >= -OnBoundary * probe.Size);
    });

    /// <summary>One chain at the current point.</summary>
    private sealed class Probe
    {
        private readonly WitnessSearch _search;
        private readonly Symbol[] _symbols;
        private readonly Tape _tape;
        private readonly int[] _switchTests;

        public Probe(WitnessSearch search, GuardedChain guarded, double size)
        {
            var chain = guarded.Chain;
            (_search, Chain, Rows, Size) = (search, chain, guarded.Rows, size);
            Expr[] roots = [.. chain.Links, chain.Drift, .. chain.InputGains, .. chain.Gradient];
            _symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
            var tests = Traversal.Nodes([chain.Drift, .. chain.InputGains]).OfType<Call>()
                .Where(call => call.Function is Function.Sign or Function.IfPositive or Function.IfZero)
                .Select(call => call.Operands[0])
                .Where(test => test.States().Count > 0)
                .ToList();
            _switchTests = [.. Enumerable.Range(roots.Length, tests.Count)];
            _tape = new([.. roots, .. tests], _symbols);
        }

        public Chain Chain { get; }

        public IReadOnlyList<IReadOnlyList<double>> Rows { get; }

        public double Size { get; }

        public double Drift => _tape.Value(Chain.RelativeDegree);

        /// <summary>
        /// On a kink of the link or a jump of the plant, ψ' depends on the side that the input chooses.
        /// </summary>
        public bool IsAtSwitch => _switchTests.Any(test => _tape.Value(test) == 0);

        public double Link(int index) => _tape.Value(index);

        public double Gain(int input) => _tape.Value(Chain.RelativeDegree + 1 + input);

        public double Slope(int state) => Gain(Chain.InputGains.Count + state);

        /// <summary>Gives the last link, or +∞ where that is undefined.</summary>
        public double Evaluate(IReadOnlyList<double> row)
        {
            var (spec, point) = (_search._spec, _search._point);
            _search._budget.Spend(_tape.Cost + (20 * point.Length) + 100);
            _tape.Evaluate(Array.ConvertAll(_symbols, symbol => symbol.Role switch
            {
                SymbolRole.Unknown => point[spec.States.Count + symbol.Index],
                SymbolRole.Disturbance => point[spec.States.Count + spec.Plant.Unknowns.Count + symbol.Index],
                _ => spec.ValueAsWritten(symbol, point, row),
            }));
            return Link(Chain.RelativeDegree - 1) is var last && double.IsNaN(last) ? double.PositiveInfinity : last;
        }
    }
}
