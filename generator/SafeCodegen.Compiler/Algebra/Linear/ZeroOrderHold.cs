namespace SafeCodegen.Compiler.Algebra;

internal static class ZeroOrderHold
{
    /// <summary>(A_d, B_d), the top rows of exp([A B; 0 0]·Δt). Not finite where the plant overflows in a sample.</summary>
    public static (DenseMatrix A, DenseMatrix B) Of(
        DenseMatrix a, DenseMatrix b, double sampleTime, CancellationToken cancellation = default)
    {
        var n = a.RowCount;
        var (step, halvings) = (sampleTime, 0);
        for (var norm = a.InfinityNorm(); norm * step > 0.5; step /= 2) halvings++;

        // Holding exp − I keeps the digits of small changes. A coupling can take n terms to appear at all.
        var term = step * a.Append(b);
        var change = term;
        for (var order = 2; order <= n + 18 && term.InfinityNorm() > 0; order++)
        {
            cancellation.ThrowIfCancellationRequested();
            term = (step / order * a).Times(term);
            change += term;
        }

        for (; halvings > 0; halvings--)
        {
            cancellation.ThrowIfCancellationRequested();
            change = (2 * change).PlusProduct(change.SubMatrix(0, n, 0, n), change);
        }

        return (Dense.Identity(n) + change.SubMatrix(0, n, 0, n), change.SubMatrix(0, n, n, b.ColumnCount));
    }
}
