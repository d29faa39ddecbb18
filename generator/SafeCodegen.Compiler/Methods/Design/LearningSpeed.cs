using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Whether Q = I suits the spec's units. In a fast plant a velocity's error is far larger than a position's, so it limits γ;
/// but only the position's error lasts, and the estimates then learn slowly from it.
/// </summary>
internal static class LearningSpeed
{
    private const double WorthSaying = 10;

    /// <summary>Null where the spec gives Q, or there is nothing to learn.</summary>
    public static Condition? Check(ControllerDesign design)
    {
        if (design.Spec.Controller.LyapunovWeight is not null || design.Uncertainty.DiameterSquared == 0) return null;
        var (closedLoop, b) = (design.Linear.ClosedLoop.ToDense(), design.Linear.B.ToDense());

        // The controllability Gramian's diagonal is the squared size of each state's error.
        if (MatrixEquations.Lyapunov(closedLoop.Transpose(), b.TransposeAndMultiply(b))?.Diagonal() is not { } sizes || !(sizes.Minimum() > 0)) return null;
        double[] weights = [.. sizes.Select(size => Digits.Nearest(sizes.Maximum() / size, 1))];
        var gain = Speed(Dense.Of(weights.Length, weights.Length, (i, j) => i == j ? weights[i] : 0)) / Speed(Dense.Identity(weights.Length));
        var setting = $"Q: [{string.Join(", ", weights.Select(weight => NumberText.Rounded(weight)))}]";
        return new("learning", "Q suits the units", gain >= WorthSaying ? Verdict.Note : Verdict.Holds, Basis.Estimated,
            gain >= WorthSaying
                ? Phrases.Say($"The states' errors differ much in size, so with Q = I the estimates learn about {Digits.Nearest(gain, 1)} times too slowly.")
                : "Weighing each state's error by its size would not make the estimates learn much faster.",
            $"If the plant drifts from its path or over a boundary, give '{setting}' and leave gamma out.");

        // The rate at which a constant error of the estimates decays, when γ is as high as the sample time allows.
        double Speed(DenseMatrix q)
        {
            if (MatrixEquations.Lyapunov(closedLoop, q) is not { } p) return double.NaN;
            var lasting = closedLoop.LU().Solve(b);
            return Enumerable.Range(0, b.ColumnCount).Min(j => Square(lasting, q, j) * Square(b, q, j) / Math.Pow(Square(b, p, j), 2));
        }

        static double Square(DenseMatrix columns, DenseMatrix weight, int j) => columns.Column(j) * (weight * columns.Column(j));
    }
}
