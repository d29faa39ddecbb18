using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Advice;

/// <summary>One true plant for a backup law to run on.</summary>
/// <param name="Believed">What the law takes each unknown to be.</param>
/// <param name="Bias">By state, what its sensor reads too high.</param>
internal sealed record TrialPlant(double[] Unknowns, double[] Believed, double[] Disturbances, double[] Bias,
    double Delay);

/// <summary>
/// Runs the backup law on one plant, held, late and clamped as it will be. Parameters and rows are as written.
/// </summary>
internal sealed class LawSimulator
{
    private const int MostRows = 8;

    private readonly SetDesign _sets;
    private readonly Formulas _rates, _law;
    private readonly List<(Formulas Formulas, IReadOnlyList<IReadOnlyList<double>> Rows)> _margins = [];
    private readonly int _stepsPerUpdate;
    private readonly double _period;

    public LawSimulator(SetDesign sets)
    {
        _sets = sets;
        (_rates, _law) = (new(Spec, Spec.Plant.Derivatives), new(Spec, Spec.Backup!.Law));
        _period = Spec.SampleTime.Value * Spec.Backup.SamplesPerUpdate;
        _stepsPerUpdate = (int)Math.Max(1, Math.Ceiling(_period / sets.LongestPiece));
        var read = new HashSet<Symbol>(Spec.Plant.Derivatives.Concat(Spec.Backup.Law)
            .SelectMany(value => value.States()));
        foreach (var barrier in Spec.Barriers)
        {
            IReadOnlyList<IReadOnlyList<double>> rows =
                barrier.Table is { } table ? [.. table.Rows.Rows.Take(MostRows)] : [[]];
            Add(barrier.Name, barrier.Margin, barrier.Unless, rows);
        }

        foreach (var state in sets.ByDistanceFromInputs.Where(state => state.Enforce))
        {
            Add(state.Name + ".min", state.Symbol - state.Low, null, [[]]);
            Add(state.Name + ".max", state.High - state.Symbol, null, [[]]);
        }

        void Add(string name, Expr margin, Expr? unless, IReadOnlyList<IReadOnlyList<double>> rows)
        {
            Names.Add(name);
            Slides.Add(!margin.States().All(read.Contains));
            _margins.Add((new(Spec, [margin, unless ?? -Spec.Graph.One]), rows));
        }
    }

    /// <summary>Of the margins.</summary>
    public List<string> Names { get; } = [];

    /// <summary>
    /// By margin, whether it holds a state that neither the plant nor the law reads, such as a position. The same
    /// motion
    /// could then have begun anywhere along that state.
    /// </summary>
    public List<bool> Slides { get; } = [];

    /// <summary>Seconds.</summary>
    public double Step => _period / _stepsPerUpdate;

    /// <summary>The operations that one second takes.</summary>
    public double Cost =>
        ((4 * _rates.Cost) + _law.Cost + _margins.Sum(margin => margin.Formulas.Cost * margin.Rows.Count)) / Step;

    private Spec Spec => _sets.Spec;

    /// <summary>Every unknown and disturbance at its middle, with exact sensors and the longest delay.</summary>
    public TrialPlant Middle()
    {
        double[] unknowns = [.. Spec.Plant.Unknowns.Select(unknown => unknown.Range.Middle)];
        return new(unknowns, unknowns, [.. Spec.Plant.Disturbances.Select(disturbance => disturbance.Range.Middle)],
            new double[Spec.States.Count], Spec.Timing.Delay.High);
    }

    /// <summary>The state at the start, and after each step.</summary>
    public IEnumerable<double[]> Run(double[] start, TrialPlant plant, double seconds)
    {
        double[] state = start, commanded = [.. Spec.Inputs.Select(input => input.Initial)], acting = commanded;
        var underWay = new Queue<(double Arrival, double[] Input)>();
        for (var step = 0; step * Step <= seconds; step++)
        {
            yield return state;
            if (step % _stepsPerUpdate == 0)
                underWay.Enqueue(((step * Step) + plant.Delay, commanded = Command(state, plant, commanded)));
            while (underWay.Count > 0 && underWay.Peek().Arrival <= (step + 0.5) * Step)
                acting = underWay.Dequeue().Input;
            state = Advance(state, acting, plant);
        }
    }

    /// <summary>Infinite where a barrier need not hold, and −∞ where a margin has no value.</summary>
    public double[] MarginsAt(double[] state) => [.. _margins.Select(margin => margin.Rows.Select(row =>
    {
        var values = margin.Formulas.At(state, row: row);
        return values[1] >= 0 ? double.PositiveInfinity : double.IsNaN(values[0]) ? double.NegativeInfinity : values[0];
    }).DefaultIfEmpty(double.PositiveInfinity).Min())];

    private double[] Command(double[] state, TrialPlant plant, double[] last)
    {
        var wanted = _law.At([.. state.Zip(plant.Bias, (value, bias) => value + bias)], unknowns: plant.Believed);
        return [.. Spec.Inputs.Select((input, j) =>
        {
            var reach = input.Slew * Spec.SampleTime.Value ?? double.PositiveInfinity;
            return input.Nearest(Math.Min(Math.Max(wanted[j], last[j] - reach), last[j] + reach));
        })];
    }

    /// <summary>One step of Runge and Kutta's classical method.</summary>
    private double[] Advance(double[] state, double[] input, TrialPlant plant)
    {
        var first = RatesAt(state);
        var second = RatesAt(Moved(first, Step / 2));
        var third = RatesAt(Moved(second, Step / 2));
        var fourth = RatesAt(Moved(third, Step));
        var next = Moved([.. first.Select((rate, i) => rate + (2 * (second[i] + third[i])) + fourth[i])], Step / 6);
        foreach (var assumed in _sets.Assumed)
            next[assumed.Symbol.Index] = assumed.Range.ToInterval().Clamp(next[assumed.Symbol.Index]);
        return next;

        double[] RatesAt(double[] place) => _rates.At(place, input, plant.Unknowns, plant.Disturbances);

        double[] Moved(double[] rates, double time) => [.. state.Select((value, i) => value + (time * rates[i]))];
    }

    private sealed class Formulas
    {
        private readonly Spec _spec;
        private readonly Symbol[] _symbols;
        private readonly Tape _tape;
        private readonly int _count;

        public Formulas(Spec spec, IReadOnlyList<Expr> roots)
        {
            (_spec, _count, _symbols) = (spec, roots.Count, [.. Traversal.Nodes(roots).OfType<Symbol>()]);
            _tape = new(roots, _symbols);
        }

        public int Cost => _tape.Cost + (5 * (_symbols.Length + _count));

        public double[] At(
            double[] state,
            double[]? input = null,
            double[]? unknowns = null,
            double[]? disturbances = null,
            IReadOnlyList<double>? row = null)
        {
            _tape.Evaluate(Array.ConvertAll(_symbols, symbol => symbol.Role switch
            {
                SymbolRole.Input => input![symbol.Index],
                SymbolRole.Unknown when unknowns is not null => unknowns[symbol.Index],
                SymbolRole.Disturbance when disturbances is not null => disturbances[symbol.Index],
                _ => _spec.ValueAsWritten(symbol, state, row ?? []),
            }));
            var values = new double[_count];
            for (var i = 0; i < values.Length; i++) values[i] = _tape.Value(i);
            return values;
        }
    }
}
