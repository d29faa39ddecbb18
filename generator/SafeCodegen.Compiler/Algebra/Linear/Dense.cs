global using DenseMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// MathNet's matrices, and operations that give an exact 0 where terms cancel to within their own rounding.
/// An entry is never compared with other entries, so a coupling survives however small it is.
/// </summary>
internal static class Dense
{
    /// <summary>The relative error past which a result is refused.</summary>
    public const double Accuracy = 1e-7;

    private const double Noise = 2e-15;

    public static DenseMatrix Of(int rows, int columns, Func<int, int, double> entry) =>
        DenseMatrix.Build.Dense(rows, columns, entry);

    public static DenseMatrix Identity(int size) => DenseMatrix.Build.DenseIdentity(size);

    public static DenseMatrix ToDense(this Matrix matrix) =>
        Of(matrix.RowCount, matrix.ColumnCount, (row, column) => matrix[row, column]);

    public static DenseMatrix ToDense(this IReadOnlyList<IReadOnlyList<Expr>> rows) =>
        Of(rows.Count, rows[0].Count, (row, column) => rows[row][column].Value);

    public static Matrix ToMatrix(this DenseMatrix matrix) =>
        new(matrix.RowCount, matrix.ColumnCount, (row, column) => matrix[row, column] + 0.0);

    public static bool IsFinite(this DenseMatrix matrix) => matrix.Enumerate().All(Doubles.IsFinite);

    public static DenseMatrix Symmetrized(this DenseMatrix matrix) => (matrix + matrix.Transpose()) / 2;

    public static DenseMatrix Times(this DenseMatrix left, DenseMatrix right) =>
        Flushed(left * right, left.PointwiseAbs() * right.PointwiseAbs());

    /// <summary>start + left·right.</summary>
    public static DenseMatrix PlusProduct(this DenseMatrix start, DenseMatrix left, DenseMatrix right) =>
        Flushed(start + (left * right), start.PointwiseAbs() + (left.PointwiseAbs() * right.PointwiseAbs()));

    /// <summary>
    /// The least-norm X with matrix·X = I, which for a square matrix is its inverse. Null where it cannot be computed
    /// accurately.
    /// </summary>
    public static DenseMatrix? RightInverse(this DenseMatrix matrix)
    {
        var sizes = matrix.RowNorms(double.PositiveInfinity);
        var scaled = matrix.MapIndexed((row, _, entry) => entry / sizes[row]);
        var identity = Identity(matrix.RowCount);
        var inverse = matrix.RowCount == matrix.ColumnCount
            ? scaled.Inverse()
            : scaled.Transpose() * scaled.Times(scaled.Transpose()).Inverse();
        inverse += inverse * (identity - (scaled * inverse));
        var sensitivity = inverse.PointwiseAbs() * scaled.PointwiseAbs() * inverse.PointwiseAbs();
        var error = (inverse * (identity - (scaled * inverse))).PointwiseAbs() + (Noise * sensitivity);
        if (!(error.InfinityNorm() <= Accuracy * inverse.InfinityNorm()) || !inverse.IsFinite()) return null;
        return Flushed(inverse, sensitivity).MapIndexed((_, column, entry) => entry / sizes[column]);
    }

    public static double SpectralRadius(DenseMatrix matrix)
    {
        try
        {
            return matrix.IsFinite() ? matrix.Evd().EigenValues.Max(value => value.Magnitude) : double.PositiveInfinity;
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            // QR can stall on chains of integrators. The norm of Mᵏ, to the power 1/k, falls to the radius from above.
            var radius = 1.0;
            for (var k = 1L; k < 1L << 40 && radius > 0; k *= 2)
            {
                var norm = matrix.InfinityNorm();
                radius *= PortableMath.Pow(norm, 1.0 / k);
                matrix = matrix.Map(entry => entry / norm).Power(2);
            }

            return radius;
        }
    }

    /// <summary>Of a symmetric matrix, in ascending order.</summary>
    public static Evd<double> Spectrum(this DenseMatrix matrix) => matrix.Evd(Symmetricity.Symmetric);

    /// <summary>
    /// The largest entry of a change to a positive semidefinite matrix, on the scale of that entry's row and column.
    /// </summary>
    public static double RelativeSize(DenseMatrix change, DenseMatrix solution)
    {
        var scale = solution.Diagonal().Map(entry => Math.Sqrt(Math.Abs(entry) + (Noise * Noise * solution.InfinityNorm())));
        var relative = change.MapIndexed(
            (row, column, entry) => entry == 0 ? 0 : Math.Abs(entry) / (scale[row] * scale[column]));
        return change.IsFinite() ? relative.Enumerate().Max() : double.NaN;
    }

    private static DenseMatrix Flushed(DenseMatrix values, DenseMatrix termSizes) =>
        values.MapIndexed((row, column, value) => Math.Abs(value) < Noise * termSizes[row, column] ? 0 : value);
}
