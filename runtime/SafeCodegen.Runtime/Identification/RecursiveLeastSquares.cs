namespace SafeCodegen.Runtime;

/// <summary>
/// Least squares with unit noise, kept as the triangular root R of the inverse covariance. A row is rotated in, which
/// can only lengthen R's diagonal, so no rounding can make the covariance (RᵀR)⁻¹ lose its positivity.
/// </summary>
internal sealed class RecursiveLeastSquares(int size)
{
    // The bounds hold along any orthonormal axes; being nearly the eigenvectors is what makes them tight.
    private const double AxisTolerance = 1e-3;
    private const int MaxSweeps = 6;

    // Each row is R's, then the entry of R·mean.
    private readonly double[] _root = new double[size * (size + 1)];
    private readonly double[] _reciprocals = new double[size];
    private readonly double[] _mean = new double[size];
    private readonly double[] _spread = new double[size];
    private readonly double[] _axes = new double[size * size];
    private readonly double[] _factor = new double[size * size];
    private readonly double[] _whitened = new double[size];

    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>How far each element reaches in the box of one standard deviation along each eigenvector.</summary>
    public ReadOnlySpan<double> Spread => _spread;

    public void Reset(double deviation)
    {
        Array.Clear(_root, 0, _root.Length);
        for (var i = 0; i < size; i++) (Root(i)[i], _reciprocals[i]) = (1 / deviation, deviation);
        Dense.SetDiagonal(_axes, size, 1);
        Solve();
    }

    /// <summary>The variance of regressor·parameters.</summary>
    public double Variance(ReadOnlySpan<double> regressor)
    {
        Whiten(regressor, _whitened);
        return Dense.Dot(_whitened, _whitened);
    }

    /// <summary>Takes in a regressor followed by its measurement, and overwrites them.</summary>
    public void Add(Span<double> row)
    {
        for (var i = 0; i < size; i++)
        {
            if (row[i] == 0) continue;
            var rest = Root(i)[i..];
            var scale = 1 / Math.Sqrt(rest[0] * rest[0] + row[i] * row[i]);
            Dense.Rotate(rest, row[i..], rest[0] * scale, row[i] * scale);
            _reciprocals[i] = scale;
        }
    }

    /// <summary>
    /// Brings the mean and the spread up to date. The eigenvectors start from the last ones, which are nearly right.
    /// </summary>
    public void Solve()
    {
        for (var i = size - 1; i >= 0; i--)
        {
            var row = Root(i);
            _mean[i] = (row[size] - Dense.Dot(_mean.AsSpan(i + 1), row[(i + 1)..])) * _reciprocals[i];
        }

        for (var axis = 0; axis < size; axis++) Whiten(_axes.Row(axis, size), _factor.Row(axis, size));
        Dense.Diagonalize(_factor, _axes, size, AxisTolerance, MaxSweeps);
        Array.Clear(_spread, 0, size);
        for (var axis = 0; axis < size; axis++)
        {
            var deviation = Math.Sqrt(Dense.Dot(_factor.Row(axis, size), _factor.Row(axis, size)));
            for (var i = 0; i < size; i++) _spread[i] += Math.Abs(_axes[axis * size + i]) * deviation;
        }
    }

    // result = R⁻ᵀ·vector
    private void Whiten(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            var rest = vector[i];
            for (var j = 0; j < i; j++) rest -= _root[j * (size + 1) + i] * result[j];
            result[i] = rest * _reciprocals[i];
        }
    }

    private Span<double> Root(int row) => _root.Row(row, size + 1);
}
