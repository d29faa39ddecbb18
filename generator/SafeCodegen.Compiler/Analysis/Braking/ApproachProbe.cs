using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Tries a chain at one point after another, for every alpha at once. Its link k + 1 is (d/dt + α)ᵏh,
/// so the links under one alpha give those under any other.
/// </summary>
internal sealed class ApproachProbe
{
    /// <summary>An alpha this many times below the highest is taken for 0.</summary>
    private const double AlphaSpan = 1e9;

    private const int Halvings = 14;

    private readonly Spec _spec;
    private readonly IReadOnlyList<Chain> _neighbours;
    private readonly double _highestAlpha;
    private readonly Tape _tape;
    private readonly int _degree;
    private readonly double[] _links;
    private readonly double[] _shifted;
    private readonly Interval[] _allowed;

    /// <param name="chain">With alpha 1.</param>
    /// <param name="neighbours">Other barriers, which keep the state and the inputs from some values.</param>
    public ApproachProbe(Spec spec, Chain chain, IReadOnlyList<Chain> neighbours, double highestAlpha)
    {
        (_spec, _neighbours, _highestAlpha, _degree) = (spec, neighbours, highestAlpha, chain.RelativeDegree);
        Expr[] roots = [.. chain.Links, chain.Drift, .. chain.InputGains, .. neighbours.SelectMany(RootsOfNeighbour)];
        Symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
        _tape = new(roots, Symbols);
        _links = new double[_degree + 1];
        _shifted = new double[_degree + 1];
        _allowed = new Interval[spec.Inputs.Count];
    }

    /// <summary>A point's coordinates.</summary>
    public IReadOnlyList<Symbol> Symbols { get; }

    public long Cost => _tape.Cost + (Halvings * _degree * _degree);

    /// <summary>Null where the point is past a barrier, or is inside the chain under any alpha.</summary>
    public Approach? At(double[] point)
    {
        if (!(_tape.Evaluate(point) > 0)) return null;

        for (var k = 0; k <= _degree; k++) _links[k] = _tape.Value(k);
        _links[_degree] += _links[_degree - 1];
        AllowTheLimits();
        var (push, drift) = (BestPush(), LinksUnder(0)[_degree]);
        var spare = double.IsInfinity(push) ? 1 : (push + drift) / (Math.Abs(push) + Math.Abs(drift));
        if (double.IsNaN(spare) || !AllowForNeighbours()) return null;

        var (outside, inside) = (_highestAlpha / AlphaSpan, _highestAlpha);
        if (IsInsideUnder(outside)) return null;
        if (!IsInsideUnder(inside)) return new(point, inside, Overruns: false, spare);
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Math.Sqrt(outside * inside);
            if (IsInsideUnder(middle)) inside = middle;
            else outside = middle;
        }

        // Where the last link is 0, the next one is its derivative.
        var isLastLink = LinksUnder(outside)[_degree - 1] < 0;
        return new(point, inside, isLastLink && LinksUnder(inside)[_degree] + BestPush() < 0, spare);
    }

    /// <summary>The one input that a barrier of relative degree 1 restricts, if it is only one.</summary>
    private static int? OnlyInput(Chain chain) =>
        chain.RelativeDegree == 1 && chain.InputGains.Count(gain => !gain.IsZero) == 1
            ? chain.InputGains.TakeWhile(gain => gain.IsZero).Count()
            : null;

    /// <summary>Its margin h, and a and b in h' = a + b·u.</summary>
    private static Expr[] RootsOfNeighbour(Chain chain) => OnlyInput(chain) is { } input
        ? [chain.Links[0], chain.Drift, chain.InputGains[input]]
        : [chain.Links[0], chain.LastLink.Graph.Zero, chain.LastLink.Graph.Zero];

    private void AllowTheLimits()
    {
        for (var j = 0; j < _allowed.Length; j++) _allowed[j] = _spec.Inputs[j].Limits?.ToInterval() ?? Interval.Entire;
    }

    /// <summary>A limit on a current or an angle of bank is a brake too. False where a neighbour is crossed.</summary>
    private bool AllowForNeighbours()
    {
        var fastestFall = Bandwidth.MostPerSample / _spec.SampleTime.Value;
        for (var i = 0; i < _neighbours.Count; i++)
        {
            var first = _degree + 1 + _allowed.Length + (3 * i);
            var (margin, drift, gain) = (_tape.Value(first), _tape.Value(first + 1), _tape.Value(first + 2));
            if (!(margin >= 0)) return false;
            if (gain == 0 || OnlyInput(_neighbours[i]) is not { } input) continue;

            var end = _allowed[input].Clamp((-(fastestFall * margin) - drift) / gain);
            _allowed[input] = gain > 0 ? _allowed[input] with { Low = end } : _allowed[input] with { High = end };
        }

        return true;
    }

    private double BestPush()
    {
        var push = 0.0;
        for (var j = 0; j < _allowed.Length; j++)
        {
            var gain = _tape.Value(_degree + 1 + j);
            if (gain != 0) push += gain * (gain > 0 ? _allowed[j].High : _allowed[j].Low);
        }

        return push;
    }

    /// <summary>Once it holds, it holds under every higher alpha.</summary>
    private bool IsInsideUnder(double alpha)
    {
        var links = LinksUnder(alpha);
        for (var k = 0; k < _degree; k++)
        {
            if (!(links[k] >= 0)) return false;
        }

        return true;
    }

    /// <summary>The chain's links, and one more with every input at 0.</summary>
    private double[] LinksUnder(double alpha)
    {
        _links.CopyTo(_shifted, 0);
        for (var done = 0; done < _degree; done++)
        {
            for (var k = _degree; k > done; k--) _shifted[k] += (alpha - 1) * _shifted[k - 1];
        }

        return _shifted;
    }
}
