using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Evaluates h̄, its grip and the links at one state after another, for the searches. Parameters and tables are as written.</summary>
internal sealed class SafeSet
{
    /// <summary>A member this far above the least, in units of 1/μ, has no weight to speak of.</summary>
    private const double Negligible = 30;

    private readonly SafeSetMember[] _members;
    private readonly double[] _values;

    public SafeSet(MatchedSpec spec, IReadOnlyList<Chain> chains)
    {
        var scratch = new ScratchGraph();
        Box = Domain.StateBox(spec);
        InputDirections = [.. spec.Inputs.Select((_, input) => Spanning([.. spec.Matched.B.Value.Select(row => row[input].Value)]))];
        _members = [.. chains.Select(chain => new SafeSetMember(spec, scratch.Copy(chain), InputDirections, Box))];
        _values = new double[_members.Sum(member => member.Rows.Length)];
        Links = new double[chains.Sum(chain => chain.RelativeDegree - 1)];
        Grip = new double[spec.Inputs.Count];
        Cost = _members.Sum(member => (long)member.Rows.Length * (member.Tape.Cost + 5)) + (10 * Box.Length);
    }

    public Interval[] Box { get; }

    /// <summary>The columns of B, each scaled to span the ranges, so that the inputs' units do not matter.</summary>
    public double[][] InputDirections { get; }

    public int MemberCount => _values.Length;

    /// <summary>The work of one evaluation.</summary>
    public long Cost { get; }

    /// <summary>At the last state: every link before the last, chain by chain. For a table, the least over its rows.</summary>
    public double[] Links { get; }

    /// <summary>
    /// At the last state given to <see cref="EvaluateWithGrip"/>:
    /// w, as a share of the size that the members which count there usually give it.
    /// </summary>
    public double[] Grip { get; }

    /// <summary>h̄, which for an infinite μ is the least member.</summary>
    public double Evaluate(double[] state, double softmin)
    {
        var least = LeastMember(state);
        if (double.IsInfinity(softmin)) return least;
        var total = 0.0;
        foreach (var value in _values) total += Weight(value, least, softmin);
        return least - (Math.Log(total) / softmin);
    }

    /// <summary>One chain's member; for a table, its first row's.</summary>
    public double Member(int chain, double[] state) => _members[chain].Evaluate(state, _members[chain].Rows[0]);

    public double EvaluateWithGrip(double[] state, double softmin)
    {
        var least = LeastMember(state);
        var (total, usual, next) = (0.0, 0.0, 0);
        Array.Clear(Grip, 0, Grip.Length);
        foreach (var member in _members)
        {
            foreach (var row in member.Rows)
            {
                var weight = Weight(_values[next++], least, softmin);
                if (weight == 0) continue;
                member.AddGrip(row, weight, Grip);
                (total, usual) = (total + weight, usual + (weight * member.UsualGrip));
            }
        }

        for (var input = 0; input < Grip.Length; input++) Grip[input] /= usual;
        return least - (Math.Log(total) / softmin);
    }

    /// <summary>Those with at least a twentieth of the heaviest member's weight.</summary>
    public IEnumerable<int> ChainsThatCount(double[] state, double softmin)
    {
        var least = LeastMember(state);
        return _members.SelectMany((member, chain) => member.Rows.Select(_ => chain)).Where((_, i) => Weight(_values[i], least, softmin) > 0.05).Distinct();
    }

    private static double Weight(double value, double least, double softmin) => softmin * (value - least) is var gap && gap > Negligible ? 0 : Math.Exp(-gap);

    private double LeastMember(double[] state)
    {
        var (least, next, firstLink) = (double.PositiveInfinity, 0, 0);
        foreach (var member in _members)
        {
            for (var row = 0; row < member.Rows.Length; row++)
            {
                least = Math.Min(least, _values[next++] = member.Evaluate(state, member.Rows[row]));
                for (var i = 0; i < member.LinkCount; i++)
                    Links[firstLink + i] = row == 0 ? member.Tape.Value(1 + i) : Math.Min(Links[firstLink + i], member.Tape.Value(1 + i));
            }

            firstLink += member.LinkCount;
        }

        return least;
    }

    private double[] Spanning(double[] column) =>
        column.Select((entry, state) => Math.Abs(entry) / Box[state].Width).Max() is > 0 and var speed
            ? Array.ConvertAll(column, entry => entry / speed)
            : column;
}
