using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Methods.Mrac;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Advice;

/// <summary>
/// Whether Q = I suits the spec's units. In a fast plant a velocity's error is far larger than a position's, so it
/// limits γ; but only the position's error lasts, and the estimates then learn slowly from it.
/// </summary>
internal static class LearningAdvice
{
    private const double SpeedUpWorthSaying = 10;

    /// <summary>Null where the spec gives Q, or there is nothing to learn.</summary>
    public static Condition? Check(MracDesign law, CancellationToken cancellation)
    {
        if (law.Spec.Controller.LyapunovWeight is not null || law.Uncertainty.DiameterSquared == 0) return null;

        // The controllability Gramian's diagonal is the squared size of each state's error.
        var (closedLoop, b) = (law.Linear.ClosedLoop.ToDense(), law.Linear.B.ToDense());
        var sizes = MatrixEquations.Lyapunov(closedLoop.Transpose(), b.TransposeAndMultiply(b), cancellation)?.Diagonal();
        if (sizes is null || !(sizes.Minimum() > 0)) return null;

        double[] weights = [.. sizes.Select(size => Digits.Nearest(sizes.Maximum() / size, 1))];
        var suited = Dense.Of(weights.Length, weights.Length, (i, j) => i == j ? weights[i] : 0);
        var speedUp = Speed(suited) / Speed(Dense.Identity(weights.Length));
        var isSlow = speedUp >= SpeedUpWorthSaying;
        var finding = isSlow
            ? "The states' errors differ much in size, so with Q = I the estimates learn about "
                + Say($"{Digits.Nearest(speedUp, 1)} times too slowly.")
            : "Weighing each state's error by its size would not make the estimates learn much faster.";
        var setting = $"Q: [{string.Join(", ", weights.Select(NumberText.Rounded))}]";
        return new("learning", "Q suits the units", isSlow ? Verdict.Note : Verdict.Holds, Basis.Estimated, finding,
            $"If the plant drifts from its path or over a boundary, give '{setting}' and leave gamma out.");

        // The rate at which a constant error of the estimates decays, when γ is as high as the sample time allows.
        double Speed(DenseMatrix q)
        {
            if (MatrixEquations.Lyapunov(closedLoop, q, cancellation) is not { } p) return double.NaN;
            var lastingError = closedLoop.LU().Solve(b);
            return Enumerable.Range(0, b.ColumnCount).Min(j =>
            {
                var stiffness = SquaredLength(b, j, p);
                return SquaredLength(lastingError, j, q) * SquaredLength(b, j, q) / (stiffness * stiffness);
            });
        }
    }

    private static double SquaredLength(DenseMatrix columns, int column, DenseMatrix weight) =>
        columns.Column(column) * (weight * columns.Column(column));
}
