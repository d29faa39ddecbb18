namespace SafeCodegen.Compiler.Algebra;

/// <summary>An immutable table of numbers, which keeps the matrix library out of the stages' results.</summary>
public sealed class Matrix
{
    private readonly double[][] _rows;

    public Matrix(int rowCount, int columnCount, Func<int, int, double> entry)
    {
        ColumnCount = columnCount;
        _rows = [.. Enumerable.Range(0, rowCount).Select(
            row => Enumerable.Range(0, columnCount).Select(column => entry(row, column)).ToArray())];
    }

    public int RowCount => _rows.Length;

    public int ColumnCount { get; }

    public IReadOnlyList<IReadOnlyList<double>> Rows => _rows;

    public double this[int row, int column] => _rows[row][column];

    /// <summary>The product with a column vector.</summary>
    public double[] Apply(double[] vector) => Array.ConvertAll(_rows, row => Euclidean.Dot(row, vector));

    public Matrix Transpose() => new(ColumnCount, RowCount, (row, column) => this[column, row]);
}
