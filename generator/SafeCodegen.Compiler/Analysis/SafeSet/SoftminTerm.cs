using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>One chain of a <see cref="SafeSet"/>, with a row for each value that it gives the softmin.</summary>
internal sealed class SoftminTerm
{
    private const int AuthoritySamples = 9;

    private readonly int[] _states;
    private readonly int[] _inputs;
    private readonly Tape _authority;

    public SoftminTerm(Spec spec, Chain chain, double[][] directions, Interval[] box)
    {
        LinkCount = chain.RelativeDegree - 1;
        Expr[] roots = [chain.SoftminTerm, .. chain.Links.Take(LinkCount)];
        Symbol[] symbols = [.. Traversal.Nodes(roots).OfType<Symbol>().OrderBy(each => each.Role != SymbolRole.State)];
        var states = symbols.Where(symbol => symbol.Role == SymbolRole.State).ToList();
        _states = [.. states.Select(state => state.Index)];
        Tape = new(roots, symbols);

        var origin = new double[spec.States.Count];
        var rows = chain.Barrier?.Table?.Rows.Rows ?? [[]];
        Rows = [.. rows.Select(row => Array.ConvertAll(symbols, symbol => spec.ValueAsWritten(symbol, origin, row)))];

        _inputs = [.. Enumerable.Range(0, directions.Length).Where(j => _states.Any(i => directions[j][i] != 0))];
        _authority = new([.. _inputs.Select(input => SlopeAlong(directions[input], roots[0], states))], symbols);
        UsualAuthority = Rows.Length == 0 ? 1 : MedianAuthority(box, directions.Length);
    }

    /// <summary>The term, then the links before the last.</summary>
    public Tape Tape { get; }

    public int LinkCount { get; }

    /// <summary>For each row, the tape's point: the states, then the values of parameters and columns.</summary>
    public double[][] Rows { get; }

    public double UsualAuthority { get; }

    public double Evaluate(double[] state, double[] row)
    {
        for (var i = 0; i < _states.Length; i++) row[i] = state[_states[i]];
        return Tape.Evaluate(row);
    }

    /// <summary>At the state that this row was last evaluated at.</summary>
    public void AddAuthority(double[] row, double weight, double[] authority)
    {
        if (_inputs.Length > 0) _authority.Evaluate(row);
        for (var i = 0; i < _inputs.Length; i++) authority[_inputs[i]] += weight * _authority.Value(i);
    }

    private static Expr SlopeAlong(double[] direction, Expr term, IEnumerable<Symbol> states) => term.Graph.Add(
        from state in states
        where direction[state.Index] != 0
        select Rational.FromDouble(direction[state.Index]) * term.Graph.Derivative(term, state));

    private double MedianAuthority(Interval[] box, int inputCount)
    {
        var sampler = new Sampler();
        List<double> sizes = [];
        for (var i = 0; i < AuthoritySamples; i++)
        {
            var authority = new double[inputCount];
            Evaluate(sampler.Inside(box), Rows[0]);
            AddAuthority(Rows[0], 1, authority);
            var size = Euclidean.Length(authority);
            if (size is > 0 and < double.PositiveInfinity) sizes.Add(size);
        }

        sizes.Sort();
        return sizes.Count == 0 ? 1 : sizes[sizes.Count / 2];
    }
}
