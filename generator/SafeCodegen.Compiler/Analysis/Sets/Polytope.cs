using System.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds a polytope's vertices by cutting the box of ranges with one inequality after another
/// (the double description method).
/// </summary>
internal sealed class Polytope
{
    public const int MaxVertices = 4096;

    private const long MaxComparisons = 50_000_000;

    /// <summary>An excess within this share of its terms is rounding.</summary>
    private const double OnFace = 1e-12;

    private readonly PolytopeSpec _set;
    private readonly int _dimension;
    private readonly WorkBudget _comparisons;
    private List<Vertex> _vertices;

    private Polytope(PolytopeSpec set, IReadOnlyList<ValueRange> box, CancellationToken cancellation) =>
        (_set, _dimension, _comparisons, _vertices) = (set, box.Count, new(MaxComparisons, cancellation), Corners(box));

    /// <summary>Empty where the inequalities contradict each other. A flat set has vertices like any other.</summary>
    public static IReadOnlyList<double[]> Vertices(
        PolytopeSpec set, IReadOnlyList<ValueRange> box, CancellationToken cancellation = default)
    {
        var polytope = new Polytope(set, box, cancellation);
        for (var inequality = 0; inequality < set.Offsets.Count; inequality++) polytope.Cut(inequality);
        return [.. polytope._vertices.Select(vertex => vertex.Point)];
    }

    private static List<Vertex> Corners(IReadOnlyList<ValueRange> box)
    {
        List<Vertex> corners = [new([], 0)];
        for (var i = 0; i < box.Count; i++)
        {
            var lowFace = BigInteger.One << (2 * i);
            List<(double Value, BigInteger Face)> ends = [(box[i].Low, lowFace)];
            if (box[i].Width > 0) ends.Add((box[i].High, lowFace << 1));
            corners =
            [
                .. from corner in corners
                   from end in ends
                   select new Vertex([.. corner.Point, end.Value], corner.Faces | end.Face),
            ];
            if (corners.Count > MaxVertices) throw TooLarge();
        }

        return corners;
    }

    private static LimitExceededException TooLarge() => new(FormattableString.Invariant(
        $"finding the polytope's vertices passes {MaxVertices} corners or {MaxComparisons} comparisons"));

    /// <summary>Keeps the vertices that meet an inequality, and adds one where it cuts each edge.</summary>
    private void Cut(int inequality)
    {
        var face = BigInteger.One << ((2 * _dimension) + inequality);
        var sides = _vertices.ToLookup(vertex => Math.Sign(Excess(inequality, vertex.Point)));
        List<Vertex> kept = [.. sides[-1], .. sides[0].Select(vertex => vertex with { Faces = vertex.Faces | face })];
        foreach (var inside in sides[-1])
        {
            foreach (var outside in sides[1].Where(outside => IsEdge(inside.Faces & outside.Faces)))
            {
                var (depth, height) = (-Excess(inequality, inside.Point), Excess(inequality, outside.Point));
                var crossing = inside.Point.Zip(outside.Point, (from, to) => from + ((to - from) * depth / (depth + height)));
                kept.Add(new([.. crossing], (inside.Faces & outside.Faces) | face));
                if (kept.Count > MaxVertices) throw TooLarge();
            }
        }

        _vertices = kept;
    }

    /// <summary>Two vertices are the ends of an edge where no third one lies on every face that they share.</summary>
    private bool IsEdge(BigInteger shared)
    {
        var count = 0;
        for (var rest = shared; !rest.IsZero; rest &= rest - 1) count++;

        var isPossible = count >= _dimension - 1;
        _comparisons.Spend(count + (isPossible ? _vertices.Count : 1));
        if (_comparisons.IsSpent) throw TooLarge();
        return isPossible && _vertices.Count(vertex => (vertex.Faces & shared) == shared) == 2;
    }

    /// <summary>By how much a point breaks an inequality; 0 where that is within rounding.</summary>
    private double Excess(int inequality, double[] point)
    {
        var excess = -_set.Offsets[inequality];
        var size = Math.Abs(excess);
        for (var i = 0; i < point.Length; i++)
        {
            var term = _set.Normals[inequality, i] * point[i];
            excess += term;
            size += Math.Abs(term);
        }

        return Math.Abs(excess) > OnFace * size ? excess : 0;
    }

    /// <param name="Faces">A bit for each inequality that holds with equality.</param>
    private sealed record Vertex(double[] Point, BigInteger Faces);
}
