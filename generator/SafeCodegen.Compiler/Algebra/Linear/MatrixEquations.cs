namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Lyapunov and Riccati equations by the matrix sign function, in n³ steps. Unlike a Schur form it keeps uncoupled
/// blocks exactly apart. Each solution is refined from its residual, and is null where the last correction shows that
/// it is not accurate.
/// </summary>
internal static class MatrixEquations
{
    private const int MaxIterations = 100;
    private const int MaxRefinements = 12;

    /// <summary>P with AᵀP + PA = −Q, for a Hurwitz A.</summary>
    public static DenseMatrix? Lyapunov(DenseMatrix a, DenseMatrix q, CancellationToken cancellation = default) =>
        Refine(RoughLyapunov(a, q, cancellation), p => RoughLyapunov(a, q + (a.Transpose() * p) + (p * a), cancellation));

    /// <summary>The K that minimises ∫ xᵀQx + uᵀRu under u = Kx.</summary>
    public static DenseMatrix? Lqr(
        DenseMatrix a, DenseMatrix b, DenseMatrix q, DenseMatrix r, CancellationToken cancellation = default)
    {
        if (r.RightInverse()?.Times(b.Transpose()) is not { } steering) return null;
        var g = b.Times(steering).Symmetrized();
        var n = a.RowCount;
        if (Sign(a.Append(-g).Stack((-q).Append(-a.Transpose())), cancellation) is not { } sign) return null;

        // The columns of [I; X] span the Hamiltonian's stable subspace, which sign + I maps to 0.
        var shifted = sign + Dense.Identity(2 * n);
        var start = shifted.SubMatrix(0, 2 * n, n, n).QR().Solve(-shifted.SubMatrix(0, 2 * n, 0, n)).Symmetrized();
        var cost = Refine(start, x =>
            RoughLyapunov(a - (g * x), q + (a.Transpose() * x) + (x * a) - (x * g * x), cancellation));
        return cost is null ? null : -steering.Times(cost);
    }

    private static DenseMatrix? Refine(DenseMatrix? solution, Func<DenseMatrix, DenseMatrix?> correctionOf)
    {
        var previous = double.PositiveInfinity;
        for (var round = 1; solution is not null && correctionOf(solution) is { } correction; round++)
        {
            var size = Dense.RelativeSize(correction, solution);
            solution += correction;
            var hasStalled = size > previous / 2 || round == MaxRefinements;
            if (size < 1e-14 || (size < Dense.Accuracy && hasStalled)) return solution;
            if (round == MaxRefinements) break;
            previous = size;
        }

        return null;
    }

    private static DenseMatrix? RoughLyapunov(DenseMatrix a, DenseMatrix q, CancellationToken cancellation)
    {
        var sign = Sign(a, cancellation, (inverse, scale) =>
            q = ((scale * q) + (inverse.Transpose() * q * inverse / scale)) / 2);
        return sign is not null && sign.Trace() < 0.5 - a.RowCount && q.IsFinite() ? q.Symmetrized() / 2 : null;
    }

    /// <summary>
    /// Newton's iteration, scaled so that the determinant's size is 1. Null where an eigenvalue is on the imaginary
    /// axis.
    /// </summary>
    private static DenseMatrix? Sign(
        DenseMatrix matrix, CancellationToken cancellation, Action<DenseMatrix, double>? onStep = null)
    {
        var (change, size) = (double.PositiveInfinity, matrix.RowCount);
        for (var iteration = 0; iteration < MaxIterations && matrix.IsFinite(); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var factors = matrix.LU();
            var inverse = factors.Inverse();
            var scale = ScaleOf(factors.U.Diagonal().ToArray());
            var next = ((scale * matrix) + (inverse / scale)) / 2;
            onStep?.Invoke(inverse, scale);

            // Convergence is quadratic, so the step after a small change is as good as rounding allows.
            if (change < 1e-6 && Math.Abs((next * next).Trace() - size) < 1e-3) return next;
            change = (next - matrix).L1Norm() / next.L1Norm();
            matrix = next;
        }

        return null;
    }

    /// <summary>1/ⁿ√|determinant|. Its last digits pass into K and P, so they must not be the platform's.</summary>
    private static double ScaleOf(double[] pivots) =>
        PortableMath.Exp(-pivots.Sum(pivot => PortableMath.Log(Math.Abs(pivot))) / pivots.Length);
}
