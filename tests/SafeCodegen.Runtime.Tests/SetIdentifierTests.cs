using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace SafeCodegen.Runtime.Tests;

public class SetIdentifierTests
{
    private const double Noise = 0.1;
    private static readonly double[] Low = [0, -4, 0.4], High = [6, 4, 2], Truth = [1, 2.5, 0.9];

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.01)]
    [InlineData(1e-12)]
    public void The_bounds_are_those_of_the_batch_covariance(double risk)
    {
        var (random, identifier) = (new Random(1), new SetIdentifier([-1, -1, -1], [1, 1, 1], 1, risk, Noise));
        var quantile = Math.Sqrt(2) * SpecialFunctions.ErfcInv(risk / 100 / 3);
        var information = Matrix<double>.Build.DenseIdentity(3) * (quantile * quantile / 16 / 3);
        for (var step = 0; step < 20_000; step++)
        {
            // Too weak at first for any sample's weight to be cut.
            var row = CreateVector.Dense([.. random.Vector(3, 1).Select((value, i) => value * (1 + i * i) / 2 + Math.Sin(step))]) * (Noise * Math.Min(1, 0.004 * (step + 1)) / 2);
            Assert.True(Feed(identifier, [.. row], [0, 0, 0]));
            information += row.OuterProduct(row) / (Noise * Noise);
        }

        var covariance = information.Inverse().Evd(Symmetricity.Symmetric);
        var expected = covariance.EigenVectors.PointwiseAbs() * covariance.D.Diagonal().PointwiseSqrt() * quantile;
        for (var i = 0; i < 3; i++)
        {
            // The box is the least of all updates so far, and the eigenvectors wander a little.
            Assert.InRange(identifier.High[i] / expected[i], 0.9, 1.002);
            Assert.Equal(-identifier.High[i], identifier.Low[i]);
        }
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(0.01)]
    [InlineData(0.002)]
    [InlineData(1e-100)]
    public void One_unknown_gets_the_Gaussian_interval(double risk)
    {
        var identifier = new SetIdentifier([-1], [1], 1, risk, 1);
        var quantile = Math.Sqrt(2) * SpecialFunctions.ErfcInv(risk / 100);
        for (var step = 0; step < 10_000; step++) Feed(identifier, [quantile / 10], [0]);
        Assert.Equal(1 / Math.Sqrt(1.0 / 16 + 100), identifier.High[0], 1e-9);
    }

    [Fact]
    public void A_truth_at_a_corner_stays_inside_whatever_the_excitation()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 400; trial++)
        {
            double[] truth = [.. Low.Select((low, i) => (trial >> i & 1) == 0 ? low : High[i])];
            var (identifier, main, wobble) = (Create(), random.Vector(3, Math.Pow(10, random.Between(-2, 3))), Math.Pow(10, random.Between(-4, 1)));
            for (var step = 0; step < 300; step++)
            {
                Assert.True(Feed(identifier, Reference.Minus(main, random.Vector(3, wobble)), truth));
                Assert.True(Holds(identifier, truth));
            }
        }
    }

    [Fact]
    public void With_noise_the_sets_only_shrink_and_seldom_lose_the_truth()
    {
        var random = new Random(3);
        var lost = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            var identifier = Create();
            for (var step = 0; step < 500; step++)
            {
                var (low, high) = (identifier.Low[1], identifier.High[1]);
                var row = random.Vector(3, 1);
                Feed(identifier, [row[0] + row[1], row[1] + row[2], row[2]], Truth, Normal.Sample(random, 0, Noise));
                Assert.True(low <= identifier.Low[1] && identifier.High[1] <= high);
            }

            Assert.InRange(identifier.High[1] - identifier.Low[1], 0, 0.2);
            if (!Holds(identifier, Truth)) lost++;
        }

        Assert.InRange(lost, 0, 3);
    }

    [Fact]
    public void Known_entries_stay_exact_and_the_callers_rows_are_left_alone()
    {
        var identifier = new SetIdentifier([0.3, 0.5], [0.3, 2], 2, 0.01, Noise);
        double[] regressor = [7, 0, 0, 3], measurement = [2.1, 4.5];
        regressor.CopyTo(identifier.Regressor);
        measurement.CopyTo(identifier.Measurement);
        for (var step = 0; step < 500; step++) Assert.True(identifier.Update());
        Assert.Equal((0.3, 0.3), (identifier.Low[0], identifier.High[0]));
        Assert.InRange(identifier.Low[1], 1.49, 1.5);
        Assert.InRange(identifier.High[1], 1.5, 1.51);
        Assert.Equal(regressor, identifier.Regressor);
        Assert.Equal(measurement, identifier.Measurement);
        Assert.True(Feed(new([1], [1], 1, 0.01, Noise), [2], [1]));
    }

    [Theory]
    [InlineData(1, 1e9)]
    [InlineData(1, double.NaN)]
    [InlineData(1e12, -1e12)]
    [InlineData(1e12, 1e8)]
    [InlineData(1e200, 0)]
    [InlineData(double.PositiveInfinity, 0)]
    public void One_absurd_sample_does_no_lasting_harm(double size, double error)
    {
        foreach (var when in new[] { 0, 5, 20, 200 })
        {
            var (random, identifier) = (new Random(when), Create());
            for (var step = 0; step < 1000; step++)
            {
                if (step == when) Feed(identifier, [size, 0, 0], Truth, error);
                Assert.True(Feed(identifier, random.Vector(3, 1), Truth));
            }

            Assert.True(Holds(identifier, Truth));
            Assert.InRange(identifier.High[0] - identifier.Low[0], 0, 0.1);
        }
    }

    [Fact]
    public void A_truth_outside_the_box_is_reported_and_Reset_starts_again()
    {
        var (random, identifier) = (new Random(4), Create());
        for (var step = 0; step < 500; step++) Feed(identifier, random.Vector(3, 1), [6.5, 0, 1]);
        double[] kept = [.. identifier.Low, .. identifier.High];
        Assert.False(Feed(identifier, random.Vector(3, 1), [6.5, 0, 1]));
        Assert.Equal(kept, (double[])[.. identifier.Low, .. identifier.High]);

        identifier.Reset();
        Assert.Equal(Low, identifier.Low);
        var fresh = Create();
        foreach (var row in Enumerable.Range(0, 200).Select(_ => random.Vector(3, 1))) Assert.True(Feed(identifier, row, Truth) && Feed(fresh, row, Truth));
        Assert.Equal(fresh.High, identifier.High);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Ten_million_steps_keep_the_covariance_positive_and_allocate_nothing(double excitation)
    {
        var (random, identifier, row) = (new Random(5), Create(), new double[3]);
        Feed(identifier, row, Truth);
        var (before, sound) = (GC.GetAllocatedBytesForCurrentThread(), true);
        for (var step = 0; step < 10_000_000; step++)
        {
            for (var i = 0; i < 3; i++) row[i] = 1000 * (i + 1) + excitation * random.NextDouble();
            sound &= Feed(identifier, row, Truth);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(sound && Holds(identifier, Truth));

        // A covariance that had collapsed or gone negative could not learn the directions that it has not seen.
        for (var step = 0; step < 2000; step++) Assert.True(Feed(identifier, random.Vector(3, 1), Truth));
        Assert.True(Holds(identifier, Truth));
        for (var i = 0; i < 3; i++) Assert.InRange(identifier.High[i] - identifier.Low[i], 1e-5, 0.1);
    }

    private static SetIdentifier Create() => new(Low, High, 1, 0.01, Noise);

    private static bool Holds(SetIdentifier identifier, double[] truth) => truth.Index().All(entry => identifier.Low[entry.Index] <= entry.Item && entry.Item <= identifier.High[entry.Index]);

    private static bool Feed(SetIdentifier identifier, double[] row, double[] truth, double error = 0)
    {
        row.CopyTo(identifier.Regressor);
        identifier.Measurement[0] = error;
        for (var i = 0; i < row.Length; i++) identifier.Measurement[0] += row[i] * truth[i];
        return identifier.Update();
    }
}
