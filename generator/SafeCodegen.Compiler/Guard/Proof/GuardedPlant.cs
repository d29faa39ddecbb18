using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The plant as the guard encloses it. What depends only on unknowns and disturbances becomes a constant, whose range
/// the build works out. A costly entry of f₀ or g is enclosed once for each tube, and a stand-in takes its place.
/// </summary>
internal sealed class GuardedPlant
{
    public const string ConstantName = "constant", EntryName = "entry", ShiftName = "shift";

    /// <summary>In interval operations. A function of the library counts as this many.</summary>
    private const int MostCostOfCheapEntry = 12;

    private readonly ScratchGraph _scratch = new();
    private readonly List<Expr> _constants = [];
    private readonly List<Expr> _entries = [];
    private readonly Dictionary<Expr, Expr> _standIns = [];
    private readonly PartFolder _folder;

    public GuardedPlant(Spec spec)
    {
        Spec = spec;
        _folder = new(
            symbol => symbol.Role is SymbolRole.Unknown or SymbolRole.Disturbance,
            part => StandIn(part, _constants, ConstantName));
        Graph = _scratch.Copy(spec.Graph.Zero).Graph;
        Undefined = Graph.Symbol("undefined", SymbolRole.Auxiliary, 0);
        var (drift, gains) = (spec.Plant.Drift, spec.Plant.InputMatrix);
        var parameters = WithRates(Traversal.Nodes([.. drift, .. gains.SelectMany(row => row)]).OfType<Symbol>(), null);
        Coordinates = [.. spec.States.Select(state => state.Symbol), .. parameters];

        Drift = [.. drift.Select(Entry)];
        InputMatrix = [.. gains.Select(row => row.Select(Entry).ToArray())];
        Expr[] inputs = [.. spec.Inputs.Select(input => Copy(input.Symbol))];
        var parameterRates = parameters.Select(parameter => Copy(RateOf(parameter, null) ?? spec.Graph.Zero)).ToList();
        Rates = [.. Drift.Select((entry, i) => entry + Graph.Dot(InputMatrix[i], inputs)), .. parameterRates];
        var exact = drift.Select((entry, i) => Copy(entry) + Graph.Dot(gains[i].Select(Copy), inputs));
        ExactRates = [.. exact, .. parameterRates];
        IntegrationOrder = _entries.Count == 0 ? OrderWithoutFeedback() : null;
        Changes = _constants.Count == 0 ? null : [.. ChangesOfRates()];
    }

    public Spec Spec { get; }

    public ExpressionGraph Graph { get; }

    /// <summary>Stands for an interval of which nothing is known.</summary>
    public Expr Undefined { get; }

    /// <summary>
    /// What a tube holds: the states, then the parameters that the plant depends on, with their rates.
    /// </summary>
    public IReadOnlyList<Symbol> Coordinates { get; }

    /// <summary>f₀, with stand-ins, as are <see cref="InputMatrix"/> and <see cref="Rates"/>.</summary>
    public IReadOnlyList<Expr> Drift { get; }

    public IReadOnlyList<IReadOnlyList<Expr>> InputMatrix { get; }

    /// <summary>f, by coordinate.</summary>
    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>f, by coordinate, with no stand-ins.</summary>
    public IReadOnlyList<Expr> ExactRates { get; }

    /// <summary>
    /// By state: f's derivative along a shift of every coordinate, and then of every disturbance. It is undefined where
    /// f may jump. Null for a plant that is known, as its measurements can add nothing.
    /// </summary>
    public IReadOnlyList<Expr>? Changes { get; }

    /// <summary>
    /// The coordinates, each after those that its rate depends on, so that one pass gives a tube.
    /// Null where the plant has feedback or costly entries.
    /// </summary>
    public IReadOnlyList<int>? IntegrationOrder { get; }

    /// <summary>What each constant stands for.</summary>
    public IReadOnlyList<Expr> Constants => _constants;

    /// <summary>What each entry stands for, with constants.</summary>
    public IReadOnlyList<Expr> Entries => _entries;

    public static int CostOf(IEnumerable<Expr> values) => Traversal.Nodes(values).Sum(node => node switch
    {
        { IsConstant: true } => 0,
        Call { Function: not (Function.Abs or Function.Sign or Function.Min or Function.Max) } => MostCostOfCheapEntry,
        _ => node.Operands.Count,
    });

    public Expr Copy(Expr value) => _scratch.Copy(value);

    /// <summary>An expression of the spec, with constants.</summary>
    public Expr Fold(Expr value) => _folder.Of(Copy(value));

    /// <summary>0 where none of these expressions of the spec can be 0, and otherwise undefined.</summary>
    public Expr Unless(IEnumerable<Expr> surfaces) =>
        Graph.Add(surfaces.Select(surface => Graph.Call(Function.IfZero, Fold(surface), Undefined, Graph.Zero)));

    /// <summary>The parameters and columns among the symbols, with their rates and the rates of those.</summary>
    public IReadOnlyList<Symbol> WithRates(IEnumerable<Symbol> symbols, BarrierTable? table)
    {
        var parameters = symbols.Where(symbol => symbol.Role is SymbolRole.Parameter or SymbolRole.Column);
        var found = parameters.Distinct().ToList();
        for (var i = 0; i < found.Count; i++)
        {
            if (RateOf(found[i], table) is { } rate && !found.Contains(rate)) found.Add(rate);
        }

        return [.. found.OrderBy(symbol => (symbol.Role, symbol.Index))];
    }

    public Symbol? RateOf(Symbol symbol, BarrierTable? table) =>
        symbol.Role == SymbolRole.Column ? table!.Columns[symbol.Index].Rate : Spec.Parameters[symbol.Index].Rate;

    /// <summary>The place in a tube of a state, or of a parameter that the plant depends on. Otherwise −1.</summary>
    public int CoordinateOf(Symbol symbol) => symbol.Role == SymbolRole.State
        ? symbol.Index
        : Coordinates.ToList().FindIndex(other => (other.Role, other.Index) == (symbol.Role, symbol.Index));

    private Expr Entry(Expr value)
    {
        var folded = Fold(value);
        return CostOf([folded]) <= MostCostOfCheapEntry ? folded : StandIn(folded, _entries, EntryName);
    }

    private List<int>? OrderWithoutFeedback()
    {
        var causes = Rates.Select(rate => rate.Symbols().Select(CoordinateOf).Where(i => i >= 0).ToList()).ToList();
        var order = new List<int>();
        while (order.Count < causes.Count)
        {
            var waiting = Enumerable.Range(0, causes.Count).Except(order);
            var ready = waiting.Where(i => causes[i].All(order.Contains)).ToList();
            if (ready.Count == 0) return null;
            order.AddRange(ready);
        }

        return order;
    }

    private IEnumerable<Expr> ChangesOfRates()
    {
        var moving = Coordinates.Concat(Spec.Plant.Disturbances.Select(disturbance => disturbance.Symbol));
        var shifts = moving.Select((symbol, i) =>
            (Symbol: (Symbol)Copy(symbol), Shift: (Expr)Graph.Symbol(ShiftName, SymbolRole.Auxiliary, i)));
        var along = new Derivation(shifts.ToDictionary(pair => pair.Symbol, pair => pair.Shift));
        return Spec.States.Select((_, i) => _folder.Of(along.Of(ExactRates[i]))
            + Unless(JumpSurfaces.Of([Spec.Plant.Drift[i], .. Spec.Plant.InputMatrix[i]], new(Spec, null))));
    }

    private Expr StandIn(Expr value, List<Expr> meanings, string name)
    {
        if (_standIns.TryGetValue(value, out var known)) return known;
        meanings.Add(value);
        return _standIns[value] = Graph.Symbol(name, SymbolRole.Auxiliary, meanings.Count - 1);
    }
}
