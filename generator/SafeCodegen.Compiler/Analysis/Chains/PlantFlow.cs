using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Lie derivatives along the plant x' = f₀ + g·u, with parameters and columns moving at their rates.</summary>
internal sealed class PlantFlow
{
    private readonly Dictionary<string, (Derivation Whole, Derivation Explicit)> _byTable = [];
    private readonly TightArrangement _arrangement;
    private readonly IReadOnlyList<Expr> _drift;

    /// <summary>By state, the inputs in its equation.</summary>
    private readonly List<int[]> _inputsOf;
    private readonly HashSet<int> _reached;

    public PlantFlow(Spec spec)
    {
        Spec = spec;
        _arrangement = new(symbol => symbol.Role == SymbolRole.Column ? 1 : spec.RangeOf(symbol).ToInterval());
        _drift = spec is MatchedSpec matched ? UnmatchedDrift(matched) : spec.Plant.Drift;
        _inputsOf = [.. spec.Plant.InputMatrix.Select(row =>
            Enumerable.Range(0, row.Count).Where(input => !row[input].IsZero).ToArray())];
        _reached = ReachedStates();
    }

    public Spec Spec { get; }

    public ExactZero Zero { get; } = new();

    private ExpressionGraph Graph => Spec.Graph;

    /// <summary>False where no path through the equations leads from an input to any of its states.</summary>
    public bool MayBeReached(Expr value) => value.States().Any(state => _reached.Contains(state.Index));

    public IEnumerable<Expr> Gradient(Expr value)
    {
        var present = new HashSet<Symbol>(value.States());
        return Spec.States.Select(state =>
            present.Contains(state.Symbol) ? Graph.Derivative(value, state.Symbol) : Graph.Zero);
    }

    /// <summary>L_g value, by input. One that is identically zero is written as 0.</summary>
    public Expr[] InputGains(Expr value)
    {
        var terms = value.States()
            .SelectMany(state => _inputsOf[state.Index].Select(input => (Input: input, State: state)))
            .ToLookup(path => path.Input, path =>
                Graph.Derivative(value, path.State) * Spec.Plant.InputMatrix[path.State.Index][path.Input]);
        return [.. Spec.Inputs.Select((_, input) => Graph.Add(terms[input]))
            .Select(gain => Zero.Holds(gain) ? Graph.Zero : gain)];
    }

    /// <summary>The time derivative of a value whose <see cref="InputGains"/> are all zero.</summary>
    public Expr Rate(Expr value, BarrierTable? table) => WithoutIdleUnknowns(Derivations(table).Whole.Of(value));

    /// <summary>The time derivative with every input at 0.</summary>
    public Expr Drift(Expr value, BarrierTable? table) =>
        Graph.Dot(Gradient(value), Spec.Plant.Drift) + ExplicitRate(value, table);

    public Expr ExplicitRate(Expr value, BarrierTable? table) => Derivations(table).Explicit.Of(value);

    public Expr Arrange(Expr value) => _arrangement.Of(value);

    /// <summary>
    /// Where L_g is zero, so is the derivative along B(Fθ + d). Leaving that part out spares the links terms that only
    /// cancel.
    /// </summary>
    private static List<Expr> UnmatchedDrift(MatchedSpec spec)
    {
        var states = spec.States.Select(state => state.Symbol).ToList();
        var disturbed = spec.Plant.Drift.Select(drift => drift - spec.Plant.WithMiddleDisturbances(drift));
        return [.. spec.Matched.A.Value.Zip(disturbed, (row, extra) => spec.Graph.Dot(row, states) + extra)];
    }

    /// <summary>An unknown that cancels out would still widen every enclosure.</summary>
    private Expr WithoutIdleUnknowns(Expr value)
    {
        foreach (var unknown in value.Symbols(SymbolRole.Unknown))
        {
            var guess = Spec.Plant.Unknowns[unknown.Index].ExactGuess;
            var without = value.Substitute(unknown, guess);
            if (Zero.Holds(value - without)) value = without;
        }

        return value;
    }

    private (Derivation Whole, Derivation Explicit) Derivations(BarrierTable? table)
    {
        if (_byTable.TryGetValue(table?.Name ?? "", out var known)) return known;
        var rates = Spec.RatesWith(table);
        foreach (var state in Spec.States) rates[state.Symbol] = _drift[state.Symbol.Index];
        return _byTable[table?.Name ?? ""] = (new(rates), new(Spec.RatesWith(table)));
    }

    private HashSet<int> ReachedStates()
    {
        var driven = Spec.Plant.Drift
            .SelectMany((drift, state) => drift.States().Select(cause => (Cause: cause.Index, State: state)))
            .ToLookup(edge => edge.Cause, edge => edge.State);
        var reached = new HashSet<int>(Enumerable.Range(0, _inputsOf.Count).Where(state => _inputsOf[state].Length > 0));
        var pending = new Stack<int>(reached);
        while (pending.Count > 0)
        {
            foreach (var state in driven[pending.Pop()].Where(reached.Add)) pending.Push(state);
        }

        return reached;
    }
}
