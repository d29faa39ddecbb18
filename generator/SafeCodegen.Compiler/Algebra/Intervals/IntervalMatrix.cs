namespace SafeCodegen.Compiler.Algebra;

/// <summary>Encloses a matrix, entry by entry.</summary>
internal sealed class IntervalMatrix
{
    private readonly Interval[,] _entries;

    public IntervalMatrix(int rows, int columns, Func<int, int, Interval> entry)
    {
        _entries = new Interval[rows, columns];
        foreach (var (row, column) in Places) _entries[row, column] = entry(row, column);
    }

    public int Rows => _entries.GetLength(0);

    public int Columns => _entries.GetLength(1);

    /// <summary>Frobenius's norm, which is at least the spectral one.</summary>
    public double NormBound => Interval.Sum(_entries.Cast<Interval>().Select(entry => entry.Square())).Sqrt().High;

    private IEnumerable<(int Row, int Column)> Places =>
        Enumerable.Range(0, Rows).SelectMany(row => Enumerable.Range(0, Columns).Select(column => (row, column)));

    public Interval this[int row, int column] => _entries[row, column];

    public static IntervalMatrix operator -(IntervalMatrix a, IntervalMatrix b) =>
        new(a.Rows, a.Columns, (row, column) => a[row, column] - b[row, column]);

    public static IntervalMatrix operator *(IntervalMatrix a, IntervalMatrix b) => new(a.Rows, b.Columns, (row, column) =>
    {
        Interval total = 0;
        for (var k = 0; k < a.Columns; k++) total += a[row, k] * b[k, column];
        return total;
    });

    /// <summary>MᵀDM for a diagonal D.</summary>
    public IntervalMatrix Gram(Func<int, double> diagonal) =>
        new IntervalMatrix(Columns, Rows, (row, k) => this[k, row] * diagonal(k)) * this;

    /// <summary>uᵀMu over a box of u.</summary>
    public Interval FormOver(Interval[] box) =>
        Interval.Sum(Places.Select(
            at => this[at.Row, at.Column] * (at.Row == at.Column ? box[at.Row].Square() : box[at.Row] * box[at.Column])));

    /// <summary>One element of Mu over a box of u.</summary>
    public Interval RowOver(int row, Interval[] box) => Interval.Sum(box.Select((side, column) => this[row, column] * side));
}
