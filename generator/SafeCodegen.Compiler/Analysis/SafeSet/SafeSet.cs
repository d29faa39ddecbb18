using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Evaluates h̄, the input authority L_g h̄ and the links at one state after another, for the searches.
/// Parameters and tables are as written.
/// </summary>
internal sealed class SafeSet
{
    /// <summary>A term this far above the least, in units of 1/μ, has no weight to speak of.</summary>
    private const double Negligible = 30;

    /// <summary>The share of the heaviest term's weight from which a term counts as part of h̄.</summary>
    private const double LeastWeightThatCounts = 0.05;

    private const int WorkPerTerm = 5, WorkPerState = 10;

    private readonly SoftminTerm[] _terms;
    private readonly double[] _values;

    public SafeSet(MatchedSpec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation)
    {
        var scratch = new ScratchGraph();
        var b = spec.Matched.B.Value;
        Box = Domain.StateBox(spec);
        InputDirections = [.. spec.Inputs.Select((_, input) => Spanning([.. b.Select(row => row[input].Value)]))];
        _terms = new SoftminTerm[chains.Count];
        for (var i = 0; i < _terms.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            _terms[i] = new(spec, scratch.Copy(chains[i]), InputDirections, Box);
        }

        _values = new double[_terms.Sum(term => term.Rows.Length)];
        Links = new double[chains.Sum(chain => chain.RelativeDegree - 1)];
        Authority = new double[spec.Inputs.Count];
        Cost = _terms.Sum(term => (long)term.Rows.Length * (term.Tape.Cost + WorkPerTerm))
            + (WorkPerState * Box.Length);
    }

    public Interval[] Box { get; }

    /// <summary>The columns of B, each scaled to span the ranges, so that the inputs' units do not matter.</summary>
    public double[][] InputDirections { get; }

    /// <summary>Each row of a table counts.</summary>
    public int TermCount => _values.Length;

    /// <summary>The work of one evaluation.</summary>
    public long Cost { get; }

    /// <summary>At the last state: every link before the last, chain by chain. For a table, the least row's.</summary>
    public double[] Links { get; }

    /// <summary>
    /// At the last state given to <see cref="EvaluateWithAuthority"/>:
    /// L_g h̄, as a share of the size that the terms which count there usually give it.
    /// </summary>
    public double[] Authority { get; }

    /// <summary>h̄, which for an infinite μ is the least term.</summary>
    public double Evaluate(double[] state, double softmin)
    {
        var least = LeastTerm(state);
        if (double.IsInfinity(softmin)) return least;

        var total = 0.0;
        foreach (var value in _values) total += Weight(value, least, softmin);
        return least - (Math.Log(total) / softmin);
    }

    /// <summary>One chain's term; for a table, its first row's.</summary>
    public double Term(int chain, double[] state) => _terms[chain].Evaluate(state, _terms[chain].Rows[0]);

    public double EvaluateWithAuthority(double[] state, double softmin)
    {
        var least = LeastTerm(state);
        var (total, usual, next) = (0.0, 0.0, 0);
        Array.Clear(Authority, 0, Authority.Length);
        foreach (var term in _terms)
        {
            foreach (var row in term.Rows)
            {
                var weight = Weight(_values[next++], least, softmin);
                if (weight == 0) continue;
                term.AddAuthority(row, weight, Authority);
                total += weight;
                usual += weight * term.UsualAuthority;
            }
        }

        for (var input = 0; input < Authority.Length; input++) Authority[input] /= usual;
        return least - (Math.Log(total) / softmin);
    }

    /// <summary>The chains that make up h̄ at a state.</summary>
    public IEnumerable<int> ChainsThatCount(double[] state, double softmin)
    {
        var least = LeastTerm(state);
        var chainOfEachValue = _terms.SelectMany((term, chain) => term.Rows.Select(_ => chain));
        return chainOfEachValue.Where((_, i) => Weight(_values[i], least, softmin) > LeastWeightThatCounts).Distinct();
    }

    private static double Weight(double value, double least, double softmin)
    {
        var exponent = softmin * (value - least);
        return exponent > Negligible ? 0 : Math.Exp(-exponent);
    }

    private double LeastTerm(double[] state)
    {
        var (least, next, firstLink) = (double.PositiveInfinity, 0, 0);
        foreach (var term in _terms)
        {
            for (var row = 0; row < term.Rows.Length; row++)
            {
                least = Math.Min(least, _values[next++] = term.Evaluate(state, term.Rows[row]));
                for (var i = 0; i < term.LinkCount; i++)
                {
                    var link = term.Tape.Value(1 + i);
                    Links[firstLink + i] = row == 0 ? link : Math.Min(Links[firstLink + i], link);
                }
            }

            firstLink += term.LinkCount;
        }

        return least;
    }

    private double[] Spanning(double[] column)
    {
        var speed = column.Select((entry, state) => Math.Abs(entry) / Box[state].Width).Max();
        return speed > 0 ? Array.ConvertAll(column, entry => entry / speed) : column;
    }
}
