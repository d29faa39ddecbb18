using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The first independent rows of a matrix of constants, found by exact Gram–Schmidt.</summary>
internal sealed class RowBasis
{
    private readonly ExpressionGraph _graph;
    private readonly List<int> _rows = [];

    /// <summary>Orthogonal vectors, each also as a combination of the matrix's rows.</summary>
    private readonly List<(Expr[] Vector, Expr SquaredLength, Expr[] Weights)> _axes = [];
    private readonly int _rowCount;

    public RowBasis(IReadOnlyList<IReadOnlyList<Expr>> matrix)
    {
        (_graph, _rowCount) = (matrix[0][0].Graph, matrix.Count);
        for (var i = 0; i < matrix.Count; i++)
        {
            var (remainder, weights) = Project(matrix[i]);
            if (remainder.All(entry => entry.IsZero)) continue;
            _rows.Add(i);
            _axes.Add((remainder, _graph.Dot(remainder, remainder),
                [.. weights.Select((weight, row) => row == i ? _graph.One : -weight)]));
        }
    }

    public IReadOnlyList<int> Rows => _rows;

    /// <summary>
    /// The combination of the independent rows that comes nearest to the vector, as one weight for each row of the
    /// matrix.
    /// </summary>
    public IReadOnlyList<Expr> Express(IReadOnlyList<Expr> vector) => Project(vector).Weights;

    private (Expr[] Remainder, Expr[] Weights) Project(IReadOnlyList<Expr> vector)
    {
        var shares = _axes
            .Select(axis => (axis.Vector, axis.Weights, Share: Total(vector.Zip(axis.Vector, Times)) / axis.SquaredLength))
            .Where(axis => !axis.Share.IsZero).ToList();
        return (
            [.. vector.Select((entry, j) =>
                Total(shares.Select(axis => -Times(axis.Share, axis.Vector[j])).Append(entry)))],
            [.. Enumerable.Range(0, _rowCount)
                .Select(row => Total(shares.Select(axis => Times(axis.Share, axis.Weights[row]))))]);
    }

    private Expr Times(Expr a, Expr b) => a.IsZero || b.IsZero ? _graph.Zero : a * b;

    /// <summary>
    /// Fractions add exactly. Roots and sines can cancel in ways that the algebra does not see, and what is left of
    /// them is rounding.
    /// </summary>
    private Expr Total(IEnumerable<Expr> terms)
    {
        var kept = terms.Where(term => !term.IsZero).ToList();
        var total = kept.Count == 0 ? _graph.Zero : _graph.Add(kept);
        return total is not Number && Math.Abs(total.Value) <= 1e-13 * kept.Sum(term => Math.Abs(term.Value))
            ? _graph.Zero
            : total;
    }
}
