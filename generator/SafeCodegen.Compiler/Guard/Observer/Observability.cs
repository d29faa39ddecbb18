using MathNet.Numerics.LinearAlgebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Finds the states that no measurement reveals and that do not settle by themselves, so that the observer's set round them
/// could only grow. It looks at the linearised plant, at points across the ranges.
/// </summary>
internal static class Observability
{
    /// <summary>A direction with less than this outside those already revealed is one of them, but for rounding.</summary>
    private const double LeastNovelty = 1e-9;

    /// <summary>As a share of the fastest rate. Eigenvalues that are repeated come out about this far off.</summary>
    private const double LeastDecay = 1e-5;

    private const double LeastShare = 1e-3;

    /// <summary>Those that are hidden at every point tried. A state that only disturbances drive is held by its range.</summary>
    public static IReadOnlyList<StateSpec> Hidden(SetDesign design)
    {
        var hidden = design.Spec.States.Where(state => !state.IsMeasured).Except(design.Assumed).ToList();
        foreach (var jacobian in design.Modes.Jacobians)
        {
            if (hidden.Count == 0) break;
            var shares = GrowingShares(design, jacobian);
            hidden.RemoveAll(state => !(shares[state.Symbol.Index] > LeastShare));
        }

        return design.Modes.Jacobians.Count == 0 ? [] : hidden;
    }

    /// <summary>By state, its part in the unobservable modes that do not decay.</summary>
    private static double[] GrowingShares(SetDesign design, double[][] jacobian)
    {
        var states = design.Spec.States;
        var count = states.Count;
        var scaled = Matrix<double>.Build.Dense(count, count, (i, j) => jacobian[i][j] * states[j].Range.Width / states[i].Range.Width);
        Vector<double> Axis(int index) => Vector<double>.Build.Dense(count, i => i == index ? 1 : 0);

        List<Vector<double>> basis = [.. states.Where(state => state.IsMeasured).Select(state => Axis(state.Symbol.Index))];
        for (var next = 0; next < basis.Count; next++) Extend(basis, scaled.TransposeThisAndMultiply(basis[next]));
        var revealed = basis.Count;
        for (var i = 0; i < count; i++) Extend(basis, Axis(i));

        var shares = new double[count];
        if (revealed == basis.Count) return shares;
        var unseen = Matrix<double>.Build.DenseOfColumnVectors(basis.Skip(revealed));
        var motion = unseen.Transpose() * scaled * unseen;

        // What is left of a product of (A − λ) over the modes that decay is spanned by those that do not.
        var left = unseen.ToComplex();
        var identity = Matrix<double>.Build.DenseIdentity(motion.RowCount).ToComplex();
        var lasting = motion.RowCount;
        foreach (var rate in motion.Evd().EigenValues.Where(rate => rate.Real < -LeastDecay * motion.FrobeniusNorm()))
        {
            left *= (motion.ToComplex() - (identity * rate)) / motion.FrobeniusNorm();
            lasting--;
        }

        if (lasting == 0) return shares;
        var sizes = left.RowNorms(2);
        return [.. sizes.Select(size => size / sizes.Maximum())];
    }

    private static void Extend(List<Vector<double>> basis, Vector<double> direction)
    {
        var size = direction.L2Norm();
        for (var pass = 0; pass < 2; pass++)
        {
            foreach (var known in basis) direction -= known * known.DotProduct(direction);
        }

        if (direction.L2Norm() > LeastNovelty * size) basis.Add(direction / direction.L2Norm());
    }
}
