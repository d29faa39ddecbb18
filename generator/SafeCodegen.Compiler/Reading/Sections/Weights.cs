using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads a symmetric positive matrix, written as one number, as its diagonal or in full.</summary>
internal static class Weights
{
    // What rounding can do to the eigenvalues of a matrix with a unit diagonal.
    private const double Rounding = 1e-13;

    public static Located<Matrix>? Weight(
        this Scope scope,
        Node? node,
        string name,
        Extent size,
        bool mayBeSingular = false)
    {
        if (node is null) return null;
        var weight = node is Sequence list && list.HasRows(size.Count)
            ? scope.Numbers(node, name, size, size)
            : Diagonal(scope, node, name, size);
        if (weight is null) return null;
        var problem = Asymmetry(weight) ?? (IsPositive(weight, mayBeSingular) ? null
            : mayBeSingular ? "positive semidefinite: no diagonal entry or eigenvalue may be negative"
            : "positive definite: every diagonal entry and eigenvalue must be above 0");
        if (problem is null) return new(weight, node.Span);
        scope.Reporter.Report(Rules.InvalidWeight, node.Span, $"{name} must be {problem}.");
        return null;
    }

    /// <summary>Takes the units out of a symmetric matrix, so that rounding does not depend on them.</summary>
    public static DenseMatrix WithUnitDiagonal(this Matrix weight) =>
        Dense.Of(weight.RowCount, weight.RowCount, (row, column) =>
            weight[row, column] == 0
                ? 0
                : weight[row, column] / Math.Sqrt(weight[row, row]) / Math.Sqrt(weight[column, column]));

    private static Matrix? Diagonal(Scope scope, Node node, string name, Extent size)
    {
        var wanted = $"the diagonal of {name} with {Wording.Count(size.Count, "value")} (one per {size.Per}), "
            + "or the full matrix";
        var values =
            (node is TextNode ? [node] : scope.Reporter.Cells(node, size.Count, wanted))?.Select(scope.Constant)
            .ToList();
        return values is null || values.Contains(null)
            ? null
            : new(size.Count, size.Count, (row, column) => row == column ? values[row % values.Count]!.Value : 0);
    }

    private static string? Asymmetry(Matrix weight) =>
        (from row in Enumerable.Range(0, weight.RowCount)
         from column in Enumerable.Range(0, row)
         where weight[row, column] != weight[column, row]
         select $"symmetric, but row {row + 1}, column {column + 1} differs from row {column + 1}, column {row + 1}")
             .FirstOrDefault();

    private static bool IsPositive(Matrix weight, bool mayBeSingular)
    {
        var scaled = weight.WithUnitDiagonal();
        return scaled.ForAll(entry => Math.Abs(entry) < 2)
            && scaled.Spectrum().EigenValues.All(value => value.Real > (mayBeSingular ? -Rounding : Rounding));
    }
}
