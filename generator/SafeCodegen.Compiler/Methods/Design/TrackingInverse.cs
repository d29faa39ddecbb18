using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Inverts T(s) = C(sI − A_m)⁻¹B, where C picks states. With fewer outputs than inputs, the inverse is the one of least norm.</summary>
internal static class TrackingInverse
{
    /// <summary>The gain on each derivative of y*, or T(0)⁻¹ alone where T(s)⁻¹ is not a polynomial. Null where even that is ill-conditioned.</summary>
    public static IReadOnlyList<DenseMatrix>? Gains(DenseMatrix closedLoop, DenseMatrix b, IReadOnlyList<int> outputs, IReadOnlyList<int> degrees)
    {
        var c = Dense.Of(outputs.Count, closedLoop.RowCount, (output, state) => outputs[output] == state ? 1 : 0);
        if (degrees.Sum() == closedLoop.RowCount && Exact(closedLoop, b, c, degrees) is { } exact) return exact;
        return closedLoop.RightInverse() is { } inverse && (-c).Times(inverse).Times(b).RightInverse() is { } steady ? [steady] : null;
    }

    /// <summary>The outputs and their derivatives below the relative degrees are coordinates z = Φx, and the next derivatives are Mx + Dr.</summary>
    private static DenseMatrix[]? Exact(DenseMatrix closedLoop, DenseMatrix b, DenseMatrix c, IReadOnlyList<int> degrees)
    {
        List<DenseMatrix> derivatives = [c];
        while (derivatives.Count <= degrees.Max()) derivatives.Add(derivatives[derivatives.Count - 1].Times(closedLoop));
        var coordinates = degrees.SelectMany((degree, output) => Enumerable.Range(0, degree).Select(order => (Output: output, Order: order))).ToList();

        var n = closedLoop.RowCount;
        var phi = Dense.Of(n, n, (row, state) => derivatives[coordinates[row].Order][coordinates[row].Output, state]);
        var drift = Dense.Of(c.RowCount, n, (output, state) => derivatives[degrees[output]][output, state]);
        var decoupling = Dense.Of(c.RowCount, n, (output, state) => derivatives[degrees[output] - 1][output, state]).Times(b);
        if (phi.RightInverse() is not { } toState || decoupling.RightInverse() is not { } toReference) return null;

        var cancelling = toReference.Times(-drift.Times(toState));
        return [.. Enumerable.Range(0, derivatives.Count).Select(order => Dense.Of(b.ColumnCount, c.RowCount, (input, output) =>
            order < degrees[output] ? cancelling[input, coordinates.IndexOf((output, order))] : order == degrees[output] ? toReference[input, output] : 0))];
    }
}
