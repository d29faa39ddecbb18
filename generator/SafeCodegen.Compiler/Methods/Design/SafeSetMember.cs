using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>One chain of a <see cref="SafeSet"/>, with a row for each member that it gives the softmin.</summary>
internal sealed class SafeSetMember
{
    private readonly int[] _states;
    private readonly int[] _inputs;
    private readonly Tape _grip;

    public SafeSetMember(MatchedSpec spec, Chain chain, double[][] directions, Interval[] box)
    {
        var graph = chain.LastLink.Graph;
        Expr[] roots = [chain.Member, .. chain.Links.Take(LinkCount = chain.RelativeDegree - 1)];
        Symbol[] symbols = [.. Traversal.Nodes(roots).OfType<Symbol>().OrderBy(symbol => symbol.Role != SymbolRole.State)];
        var states = symbols.Where(symbol => symbol.Role == SymbolRole.State).ToList();
        _states = [.. states.Select(state => state.Index)];
        Tape = new(roots, symbols);
        var origin = new double[spec.States.Count];
        Rows = [.. (chain.Barrier?.Table?.Rows.Rows ?? [[]]).Select(row => Array.ConvertAll(symbols, symbol => spec.ValueAsWritten(symbol, origin, row)))];

        _inputs = [.. Enumerable.Range(0, directions.Length).Where(input => _states.Any(state => directions[input][state] != 0))];
        _grip = new([.. _inputs.Select(input => graph.Add(states.Where(state => directions[input][state.Index] != 0)
            .Select(state => Rational.FromDouble(directions[input][state.Index]) * graph.Derivative(roots[0], state))))], symbols);
        UsualGrip = Rows.Length == 0 ? 1 : MedianGrip(box, directions.Length);
    }

    /// <summary>The member, then the links before the last.</summary>
    public Tape Tape { get; }

    public int LinkCount { get; }

    /// <summary>For each row, the tape's point: the states, then the values of parameters and columns.</summary>
    public double[][] Rows { get; }

    public double UsualGrip { get; }

    public double Evaluate(double[] state, double[] row)
    {
        for (var i = 0; i < _states.Length; i++) row[i] = state[_states[i]];
        return Tape.Evaluate(row);
    }

    /// <summary>At the state that this row was last evaluated at.</summary>
    public void AddGrip(double[] row, double weight, double[] grip)
    {
        if (_inputs.Length > 0) _grip.Evaluate(row);
        for (var i = 0; i < _inputs.Length; i++) grip[_inputs[i]] += weight * _grip.Value(i);
    }

    private double MedianGrip(Interval[] box, int inputCount)
    {
        var sampler = new Sampler();
        var sizes = Enumerable.Range(0, 9).Select(_ =>
        {
            var grip = new double[inputCount];
            Evaluate(sampler.Inside(box), Rows[0]);
            AddGrip(Rows[0], 1, grip);
            return Math.Sqrt(LocalSearch.Dot(grip, grip));
        }).Where(size => size is > 0 and < double.PositiveInfinity).OrderBy(size => size).ToList();
        return sizes.Count == 0 ? 1 : sizes[sizes.Count / 2];
    }
}
