using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// Inverts T(s) = C(sI − A_m)⁻¹B, where C picks states.
/// With fewer outputs than inputs, the inverse is the one of least norm.
/// </summary>
internal static class TrackingInverse
{
    /// <summary>
    /// The gain on each derivative of y*, or T(0)⁻¹ alone where T(s)⁻¹ is not a polynomial.
    /// Null where even that is ill-conditioned.
    /// </summary>
    public static IReadOnlyList<DenseMatrix>? Gains(
        DenseMatrix closedLoop, DenseMatrix b, IReadOnlyList<int> outputs, IReadOnlyList<int> degrees)
    {
        var c = Dense.Of(outputs.Count, closedLoop.RowCount, (output, state) => outputs[output] == state ? 1 : 0);
        if (degrees.Sum() == closedLoop.RowCount && Exact(closedLoop, b, c, degrees) is { } exact) return exact;
        if (closedLoop.RightInverse() is not { } inverse) return null;
        return (-c).Times(inverse).Times(b).RightInverse() is { } steady ? [steady] : null;
    }

    /// <summary>
    /// The outputs and their derivatives below the relative degrees are coordinates z = Φx,
    /// and the next derivatives are Mx + Dr.
    /// </summary>
    private static DenseMatrix[]? Exact(DenseMatrix closedLoop, DenseMatrix b, DenseMatrix c, IReadOnlyList<int> degrees)
    {
        List<DenseMatrix> derivatives = [c];
        for (var order = 0; order < degrees.Max(); order++) derivatives.Add(derivatives[order].Times(closedLoop));

        List<(int Output, int Order)> coordinates =
            [.. degrees.SelectMany((degree, output) => Enumerable.Range(0, degree).Select(order => (output, order)))];
        var phi = RowsAt(coordinates);
        var drift = RowsAt([.. degrees.Select((degree, output) => (output, degree))]);
        var decoupling = RowsAt([.. degrees.Select((degree, output) => (output, degree - 1))]).Times(b);
        if (phi.RightInverse() is not { } toState || decoupling.RightInverse() is not { } toReference) return null;

        var cancelling = toReference.Times(-drift.Times(toState));
        return [.. Enumerable.Range(0, derivatives.Count).Select(GainOn)];

        DenseMatrix RowsAt(List<(int Output, int Order)> rows) =>
            Dense.Of(rows.Count, c.ColumnCount, (row, state) => derivatives[rows[row].Order][rows[row].Output, state]);

        DenseMatrix GainOn(int order) => Dense.Of(b.ColumnCount, c.RowCount, (input, output) =>
            order < degrees[output] ? cancelling[input, coordinates.IndexOf((output, order))]
            : order == degrees[output] ? toReference[input, output]
            : 0);
    }
}
