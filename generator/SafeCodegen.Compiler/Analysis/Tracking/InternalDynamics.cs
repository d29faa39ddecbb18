using MathNet.Numerics;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The motion that is left when the outputs are held: the zero dynamics, linearised at one state.</summary>
internal sealed class InternalDynamics(Spec spec, IReadOnlyList<LinearizedOutput> outputs)
{
    /// <summary>
    /// A growth below this share of the linearisation's size is rounding, which a repeated root at 0 magnifies.
    /// </summary>
    private const double Rounding = 1e-4;

    private IEnumerable<Symbol> States => spec.States.Select(state => state.Symbol);

    /// <summary>
    /// The largest real part of its eigenvalues, with the unknowns at their guesses. Null where nothing grows.
    /// </summary>
    public double? GrowthRate(IReadOnlyList<double> state)
    {
        var decoupling = At(outputs.Select(output => output.InputGains), state);
        var drift = At(outputs.Select(output => new[] { output.Drift }), state);
        var held = At(outputs.SelectMany(output => output.Derivatives).Select(Gradient), state);
        if (!decoupling.IsFinite() || !drift.IsFinite() || !held.IsFinite()) return null;

        try
        {
            var steering = decoupling.PseudoInverse();
            var holding = (-steering * drift).Column(0);
            if (!holding.ForAll(Doubles.IsFinite)) return null;

            var input = holding.Select(value => spec.Graph.Number(Rational.FromDouble(value))).ToList();
            var plant = At(spec.Plant.Drift.Zip(spec.Plant.InputMatrix, Slopes), state);
            var top = At(outputs.Select(output => Slopes(output.Drift, output.InputGains)), state);
            var closedLoop = plant - (At(spec.Plant.InputMatrix, state) * steering * top);
            if (!closedLoop.IsFinite() || held.Kernel() is not { Length: > 0 } directions) return null;

            var basis = DenseMatrix.Build.DenseOfColumnVectors(directions);
            var reduced = basis.TransposeThisAndMultiply(closedLoop * basis);
            var growth = reduced.Evd().EigenValues.Max(value => value.Real);
            return growth > Rounding * closedLoop.InfinityNorm() ? growth : null;

            IEnumerable<Expr> Slopes(Expr offset, IEnumerable<Expr> gains) =>
                Gradient(offset + spec.Graph.Dot(gains, input));
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    private IEnumerable<Expr> Gradient(Expr value) => States.Select(state => spec.Graph.Derivative(value, state));

    private DenseMatrix At(IEnumerable<IEnumerable<Expr>> rows, IReadOnlyList<double> state)
    {
        return DenseMatrix.Build.DenseOfRowArrays(rows.Select(row => row.Select(ValueOf).ToArray()).ToArray());

        double ValueOf(Expr entry) => entry.Evaluate(symbol => spec.ValueAsWritten(symbol, state, []));
    }
}
