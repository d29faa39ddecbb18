using System.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Finds a polytope's vertices by cutting the box of ranges with one inequality after another (the double description method).</summary>
internal static class Polytope
{
    public const int MaxVertices = 4096;

    private const long MaxComparisons = 50_000_000;

    /// <summary>Empty where the inequalities contradict each other. A flat set has vertices like any other.</summary>
    public static IReadOnlyList<double[]> Vertices(PolytopeSpec set, IReadOnlyList<ValueRange> box)
    {
        var vertices = Corners(box);
        var comparisons = 0L;
        for (var cut = 0; cut < set.Offsets.Count; cut++)
        {
            var face = BigInteger.One << ((2 * box.Count) + cut);
            var sides = vertices.ToLookup(vertex => Math.Sign(Excess(set, cut, vertex.Point)));
            List<Vertex> kept = [.. sides[-1], .. sides[0].Select(vertex => vertex with { Faces = vertex.Faces | face })];
            foreach (var (inside, outside) in sides[-1].SelectMany(inside => sides[1].Select(outside => (inside, outside))))
            {
                var shared = inside.Faces & outside.Faces;
                if (!IsEdge(shared)) continue;
                var (depth, height) = (-Excess(set, cut, inside.Point), Excess(set, cut, outside.Point));
                kept.Add(new([.. inside.Point.Zip(outside.Point, (from, to) => from + ((to - from) * depth / (depth + height)))], shared | face));
                if (kept.Count > MaxVertices) throw TooLarge();
            }

            vertices = kept;
        }

        return [.. vertices.Select(vertex => vertex.Point)];

        // Two vertices are the ends of an edge where no third one lies on every face that they share.
        bool IsEdge(BigInteger shared)
        {
            var count = 0;
            for (var rest = shared; !rest.IsZero; rest &= rest - 1) count++;
            var isPossible = count >= box.Count - 1;
            comparisons += count + (isPossible ? vertices.Count : 1);
            if (comparisons > MaxComparisons) throw TooLarge();
            return isPossible && vertices.Count(vertex => (vertex.Faces & shared) == shared) == 2;
        }
    }

    /// <summary>By how much a point breaks an inequality; 0 where that is within rounding.</summary>
    private static double Excess(PolytopeSpec set, int cut, double[] point)
    {
        var (excess, size) = (-set.Offsets[cut], Math.Abs(set.Offsets[cut]));
        for (var i = 0; i < point.Length; i++) (excess, size) = (excess + (set.Normals[cut, i] * point[i]), size + Math.Abs(set.Normals[cut, i] * point[i]));
        return Math.Abs(excess) > 1e-12 * size ? excess : 0;
    }

    private static List<Vertex> Corners(IReadOnlyList<ValueRange> box)
    {
        List<Vertex> corners = [new([], 0)];
        foreach (var (range, low) in box.Select((range, i) => (range, BigInteger.One << (2 * i))))
        {
            (double Value, BigInteger Faces)[] ends = range.Width > 0 ? [(range.Low, low), (range.High, low << 1)] : [(range.Low, low)];
            corners = [.. corners.SelectMany(corner => ends.Select(end => new Vertex([.. corner.Point, end.Value], corner.Faces | end.Faces)))];
            if (corners.Count > MaxVertices) throw TooLarge();
        }

        return corners;
    }

    private static LimitExceededException TooLarge() =>
        new(FormattableString.Invariant($"finding the polytope's vertices passes {MaxVertices} corners or {MaxComparisons} comparisons"));

    /// <param name="Faces">A bit for each inequality that holds with equality.</param>
    private sealed record Vertex(double[] Point, BigInteger Faces);
}
