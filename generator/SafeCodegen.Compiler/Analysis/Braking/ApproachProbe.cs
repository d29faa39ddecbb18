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

    private readonly double _highestAlpha;
    private readonly Tape _tape;
    private readonly int _degree;
    private readonly double[] _links;
    private readonly double[] _shifted;
    private readonly AllowedInputs _allowed;

    /// <param name="chain">With alpha 1.</param>
    /// <param name="neighbours">Other barriers, which keep the state and the inputs from some values.</param>
    public ApproachProbe(Spec spec, Chain chain, IReadOnlyList<Chain> neighbours, double highestAlpha)
    {
        (_highestAlpha, _degree) = (highestAlpha, chain.RelativeDegree);
        _allowed = new(spec, neighbours, firstGain: _degree + 1);
        Expr[] roots = [.. chain.Links, chain.Drift, .. chain.InputGains, .. _allowed.Roots];
        Symbols = [.. Traversal.Nodes(roots).OfType<Symbol>()];
        _tape = new(roots, Symbols);
        _links = new double[_degree + 1];
        _shifted = new double[_degree + 1];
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
        _allowed.AllowTheLimits();
        var (push, drift) = (_allowed.BestPush(_tape), LinksUnder(0)[_degree]);
        var spare = double.IsInfinity(push) ? 1 : (push + drift) / (Math.Abs(push) + Math.Abs(drift));
        if (double.IsNaN(spare) || !_allowed.AllowForNeighbours(_tape)) return null;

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
        return new(point, inside, isLastLink && LinksUnder(inside)[_degree] + _allowed.BestPush(_tape) < 0, spare);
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
