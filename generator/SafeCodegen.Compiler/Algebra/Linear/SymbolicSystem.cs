namespace SafeCodegen.Compiler.Algebra;

/// <param name="Determinant">Of what was left after elimination.</param>
/// <param name="Pivots">What elimination divided by, other than constants.</param>
internal sealed record SymbolicSolution(IReadOnlyList<Expr> Values, Expr Determinant, IReadOnlyList<Expr> Pivots);

/// <summary>
/// Solves a square linear system whose coefficients are expressions. A small one is solved as adjugate over determinant,
/// which has shared minors and one divisor that vanishes only where the system is singular. Minors grow exponentially,
/// so a larger system is first cut down by elimination.
/// </summary>
internal sealed class SymbolicSystem
{
    private const int LargestByMinors = 4;

    private readonly ExpressionGraph _graph;
    private readonly ExactZero _zero;
    private readonly Expr[][] _matrix;
    private readonly Expr[] _right;
    private readonly List<int> _rows;
    private readonly List<int> _columns;
    private readonly Dictionary<(int Rows, int Columns), Expr> _minors = [];

    private SymbolicSystem(IReadOnlyList<AffineForm> equations, ExactZero zero)
    {
        (_graph, _zero) = (equations[0].Offset.Graph, zero);
        _matrix = [.. equations.Select(equation => equation.Slopes.ToArray())];
        _right = [.. equations.Select(equation => -equation.Offset)];
        _rows = [.. Enumerable.Range(0, equations.Count)];
        _columns = [.. _rows];
    }

    /// <summary>The values at which every form is 0. Null where the determinant is identically zero.</summary>
    public static SymbolicSolution? Solve(IReadOnlyList<AffineForm> equations, ExactZero zero) =>
        new SymbolicSystem(equations, zero).Solve();

    private static bool Has(int mask, int bit) => (mask & (1 << bit)) != 0;

    private SymbolicSolution? Solve()
    {
        var eliminated = new Stack<(int Row, int Column)>();
        while (_rows.Count > LargestByMinors)
        {
            if (ChoosePivot() is not var (row, column)) return null;
            Eliminate(row, column);
            eliminated.Push((row, column));
        }

        var all = (1 << _rows.Count) - 1;
        var determinant = Minor(all, all);
        if (_zero.Holds(determinant) || determinant is { IsConstant: true, Value: 0 }) return null;

        var values = Array.ConvertAll(_right, _ => _graph.Zero);
        for (var j = 0; j < _columns.Count; j++)
        {
            var cofactors = _rows.Select((_, i) => ((i + j) % 2 == 0 ? 1 : -1) * Minor(all ^ (1 << i), all ^ (1 << j)));
            values[_columns[j]] = _graph.Dot(cofactors, _rows.Select(row => _right[row])) / determinant;
        }

        // Values that are not yet known are still 0, and so are the entries that elimination cleared.
        foreach (var (row, column) in eliminated)
            values[column] = (_right[row] - _graph.Dot(_matrix[row], values)) / _matrix[row][column];
        var pivots = eliminated.Select(pivot => _matrix[pivot.Row][pivot.Column]).Where(pivot => !pivot.IsConstant);
        return new(values, determinant, [.. pivots.Reverse()]);
    }

    /// <summary>
    /// A constant can never vanish. Failing that, the diagonal, which for a mass matrix never does either.
    /// </summary>
    private (int Row, int Column)? ChoosePivot()
    {
        var entries = _rows
            .SelectMany(row => _columns.Select(column => (Row: row, Column: column, Value: _matrix[row][column])))
            .Where(entry => !entry.Value.IsZero)
            .OrderBy(entry => !entry.Value.IsConstant)
            .ThenBy(entry => entry.Row != entry.Column)
            .ThenByDescending(entry => entry.Row);
        return entries.Select(entry => ((int, int)?)(entry.Row, entry.Column)).FirstOrDefault();
    }

    private void Eliminate(int pivotRow, int pivotColumn)
    {
        _rows.Remove(pivotRow);
        _columns.Remove(pivotColumn);
        foreach (var row in _rows.Where(row => !_matrix[row][pivotColumn].IsZero))
        {
            var factor = _matrix[row][pivotColumn] / _matrix[pivotRow][pivotColumn];
            _matrix[row][pivotColumn] = _graph.Zero;
            _right[row] -= factor * _right[pivotRow];
            foreach (var column in _columns.Where(column => !_matrix[pivotRow][column].IsZero))
            {
                var entry = _matrix[row][column] - (factor * _matrix[pivotRow][column]);
                _matrix[row][column] = _zero.Holds(entry) ? _graph.Zero : entry;
            }
        }
    }

    /// <summary>The determinant of some of the rows and columns that are left, by expansion along the first row.</summary>
    private Expr Minor(int rows, int columns)
    {
        if (rows == 0) return _graph.One;
        if (_minors.TryGetValue((rows, columns), out var known)) return known;

        var positions = Enumerable.Range(0, _rows.Count).ToList();
        var top = positions.Find(i => Has(rows, i));
        var terms = positions.Where(j => Has(columns, j)).Select((j, place) =>
            (place % 2 == 0 ? 1 : -1) * (_matrix[_rows[top]][_columns[j]] * Minor(rows ^ (1 << top), columns ^ (1 << j))));
        return _minors[(rows, columns)] = _graph.Add(terms);
    }
}
