using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SafeCodegen.Runtime.Tests;

public class LeastSquaresTests
{
    [Theory]
    [InlineData(0.9)]
    [InlineData(0.01)]
    [InlineData(0.0028)]
    [InlineData(0.0026)]
    [InlineData(1e-100)]
    public void The_quantile_is_the_inverse_error_function(double risk) =>
        Assert.Equal(Math.Sqrt(2) * SpecialFunctions.ErfcInv(risk), Gaussian.TwoSidedQuantile(risk), 1e-11);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(6)]
    public void The_mean_and_the_spread_are_those_of_the_whole_batch(int size)
    {
        var (random, estimator) = (new Random(size), new RecursiveLeastSquares(size));
        estimator.Reset(2);
        var (information, weighted) = (Matrix<double>.Build.DenseIdentity(size) / 4, CreateVector.Dense<double>(size));
        for (var step = 0; step < 1000; step++)
        {
            var row = CreateVector.Dense([.. random.Vector(size, 1).Select((value, i) => value * (1 << i) + 5 * Math.Sin(step))]);
            var measurement = random.Between(-9, 9);
            estimator.Add([.. row, measurement]);
            estimator.Solve();
            (information, weighted) = (information + row.OuterProduct(row), weighted + row * measurement);
        }

        var covariance = information.Inverse().Evd(Symmetricity.Symmetric);
        var spread = covariance.EigenVectors.PointwiseAbs() * covariance.D.Diagonal().PointwiseSqrt();
        for (var i = 0; i < size; i++)
        {
            Assert.Equal(information.Solve(weighted)[i], estimator.Mean[i], 1e-12);
            // The eigenvectors are turned only until they are within 1e-3.
            Assert.Equal(1, estimator.Spread[i] / spread[i], 0.01);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Ten_million_steps_keep_the_covariance_positive(double excitation)
    {
        const int Steps = 10_000_000;
        var (random, estimator, row) = (new Random(5), new RecursiveLeastSquares(2), new double[3]);
        estimator.Reset(1);
        for (var step = 0; step < Steps; step++)
        {
            var across = excitation * (2 * random.Next(2) - 1);
            (row[0], row[1], row[2]) = (6e5 - 0.8 * across, 8e5 + 0.6 * across, 0);
            estimator.Add(row);
            estimator.Solve();
        }

        // Without excitation the two eigenvalues are 1e19 apart, which the textbook update cannot hold.
        var variance = 1 / (1 + excitation * Steps);
        Assert.Equal(1, estimator.Variance([-0.8, 0.6]) / variance, 1e-4);
        Assert.Equal(1, estimator.Variance([0.6, 0.8]) * 1e12 * Steps, 1e-4);
        Assert.Equal(1, estimator.Spread[0] / (0.8 * Math.Sqrt(variance)), 0.01);
    }
}
