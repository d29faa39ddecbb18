using System.Numerics;
using SafeCodegen.Compiler.Algebra;
using DenseMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace SafeCodegen.Compiler.Tests.Design;

public class LinearTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 2)]
    [InlineData(40, 10)]
    public void The_lqr_gain_is_the_best_reply_to_its_own_cost(int n, int m)
    {
        var random = new Random(n);
        var (a, b, root) = (Draw(random, n, n), Draw(random, n, m), Draw(random, m, m));
        var (q, r) = (Dense.Identity(n), (root.Transpose() * root) + Dense.Identity(m));
        var k = MatrixEquations.Lqr(a, b, q, r)!;
        var (closed, weight) = (a + (b * k), q + (k.Transpose() * r * k));
        var cost = MatrixEquations.Lyapunov(closed, weight)!;
        Assert.All(closed.Evd().EigenValues, pole => Assert.True(pole.Real < 0));
        AssertClose(-weight, (closed.Transpose() * cost) + (cost * closed));
        AssertClose(-r.Solve(b.Transpose() * cost), k);
    }

    [Theory]
    [InlineData(1e-10)]
    [InlineData(1e8)]
    public void A_coupling_of_any_size_gives_the_exact_gain(double coupling)
    {
        var linear = Designing.Run(Designing.Cart(more: "controller: {lqr: {Q: 1, R: 1}, window: 1}")
            .Edit("A: [[0, 1]", FormattableString.Invariant($"A: [[0, {coupling:R}]"))).Design!.Mrac().Linear;
        Assert.Equal(-1, linear.K[0, 0], 1e-9);
        Assert.Equal(-1, linear.K[0, 1] / Math.Sqrt(1 + (2 * coupling)), 1e-9);
        Assert.Equal(1, linear.HeldB[0, 0] / (coupling * 0.01 * 0.01 / 2), 1e-12);
    }

    [Fact]
    public void A_tiny_coupling_between_blocks_is_not_flushed()
    {
        var p = MatrixEquations.Lyapunov(DenseMatrix.Build.DenseOfArray(new[,] { { -1, 1e-20 }, { 0, -1 } }), Dense.Identity(2))!;
        Assert.Equal(0.25, p[0, 1] / 1e-20, 1e-12);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(7)]
    public void The_hold_of_an_oscillator_is_a_rotation(double time)
    {
        var oscillator = DenseMatrix.Build.DenseOfArray(new double[,] { { 0, 3 }, { -3, 0 } });
        var (a, b) = ZeroOrderHold.Of(oscillator, Dense.Of(2, 1, (row, _) => row), time);
        var (sin, cos) = Math.SinCos(3 * time);
        AssertClose(DenseMatrix.Build.DenseOfArray(new[,] { { cos, sin, (1 - cos) / 3 }, { -sin, cos, sin / 3 } }), a.Append(b));
    }

    [Theory]
    [InlineData("", 5)]
    [InlineData("    yaw: 0\n", 1)]
    public void The_tracking_gains_invert_the_reference_model(string dropped, int gainCount)
    {
        var text = Repository.SpecText("quadrotor");

        // Only in version 1 does the scenario choose the outputs.
        var law = Designing.Clean(dropped == "" ? text : text.Edit("version: 2\n", "").Edit(dropped, "")).Mrac();
        var (outputs, gains) = law.Tracking;
        Assert.Equal(gainCount, gains.Count);

        var s = gainCount > 1 ? 0.7 : 0;
        var response = ((s * Dense.Identity(12)) - law.Linear.ClosedLoop.ToDense()).Solve(law.Linear.B.ToDense());
        var transfer = Dense.Of(outputs.Count, 4, (output, input) => response[outputs[output], input]);
        var terms = gains.Select((gain, order) => Math.Pow(s, order) * gain.ToDense());
        AssertClose(transfer.PseudoInverse(), terms.Aggregate((sum, term) => sum + term));
    }

    [Fact]
    public void The_default_gain_does_not_depend_on_units()
    {
        var metres = Designing.Clean(Designing.Cart()).Mrac().Linear.Poles;

        // Barriers in such mixed units get a warning, which does not concern the gain.
        var mixed = Designing.Run(Designing.Cart("x <= 500").Edit("x: [-1, 1]", "x: [-1000, 1000]")
            .Edit("A: [[0, 1]", "A: [[0, 1000]").Edit("[[0], [1]]", "[[0], [1e-4]]")).Design!.Mrac().Linear.Poles;
        Assert.Equal(metres, mixed, (a, b) => Complex.Abs(a - b) < 1e-9);
    }

    private static DenseMatrix Draw(Random random, int rows, int columns) =>
        Dense.Of(rows, columns, (_, _) => random.NextDouble() - 0.5);

    private static void AssertClose(DenseMatrix expected, DenseMatrix actual) =>
        Assert.InRange((expected - actual).FrobeniusNorm() / expected.FrobeniusNorm(), 0, 1e-9);
}
