using MathNet.Numerics.Distributions;

namespace SafeCodegen.Runtime.Tests;

public class SetIdentifierTests
{
    private const double Noise = 0.1;
    private static readonly double[] Low = [0, -4, 0.4], High = [6, 4, 2], Truth = [1, 2.5, 0.9];

    [Fact]
    public void A_truth_at_a_corner_stays_inside_whatever_the_excitation()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 400; trial++)
        {
            double[] truth = [.. Low.Select((low, i) => (trial >> i & 1) == 0 ? low : High[i])];
            var identifier = Create();
            var main = random.Vector(3, Math.Pow(10, random.Between(-2, 3)));
            var wobble = Math.Pow(10, random.Between(-4, 1));
            for (var step = 0; step < 300; step++)
            {
                Assert.True(Feed(identifier, Reference.Minus(main, random.Vector(3, wobble)), truth));
                Assert.True(Holds(identifier, truth));
            }
        }
    }

    [Theory]
    [InlineData(Noise, 0, true)]
    [InlineData(0, Noise, true)]
    [InlineData(0, 15 * Noise, false)]
    public void Under_feedback_and_noise_the_sets_only_shrink_and_seldom_lose_the_truth(double disturbance, double sensorNoise, bool noiseIsAsStated)
    {
        const double SampleTime = 0.01;
        var random = new Random(3);
        var (lost, reported) = (0, 0);
        for (var trial = 0; trial < 200; trial++)
        {
            // v' = λu − θv + disturbance, held near a slow wave by a high gain, so that the input carries the sensor's errors.
            var identifier = new SetIdentifier([0, 0.4], [6, 2], 1, 0.01, Noise);
            double[] truth = [random.Between(0, 6), random.Between(0.4, 2)];
            double speed = 0, measured = 0;
            for (var step = 0; step < 3000; step++)
            {
                var (low, high) = (identifier.Low[1], identifier.High[1]);
                var input = 30 * (Math.Sin(step * SampleTime) - measured);
                speed += SampleTime * (truth[1] * input - truth[0] * speed + disturbance * Normal.Sample(random, 0, 1));
                var next = speed + sensorNoise * SampleTime / Math.Sqrt(2) * Normal.Sample(random, 0, 1);
                (identifier.Regressor[0], identifier.Regressor[1]) = (-measured, input);
                identifier.Measurement[0] = (next - measured) / SampleTime;
                measured = next;
                if (!identifier.Update()) reported++;
                Assert.True(low <= identifier.Low[1] && identifier.High[1] <= high);
            }

            if (noiseIsAsStated) Assert.InRange(identifier.High[1] - identifier.Low[1], 0, 0.3);
            if (!Holds(identifier, truth)) lost++;
        }

        Assert.InRange(lost, 0, 2);
        Assert.Equal(noiseIsAsStated, reported == 0);
    }

    [Fact]
    public void A_small_steady_error_never_outgrows_the_bounds()
    {
        var identifier = new SetIdentifier([0], [2], 1, 0.01, Noise);
        for (var step = 0; step < 200_000; step++) Assert.True(Feed(identifier, [1], [1], Noise / 10));
        Assert.True(Holds(identifier, [1]));
        Assert.InRange(identifier.High[0] - identifier.Low[0], 0, Noise / 3);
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
    [InlineData(1e12, 4e12)]
    [InlineData(1e12, 1e13)]
    [InlineData(1e12, 1e11)]
    [InlineData(1e12, -1e12)]
    [InlineData(1e12, 1e8)]
    [InlineData(1e200, 0)]
    [InlineData(double.PositiveInfinity, 0)]
    public void One_absurd_sample_does_no_lasting_harm(double size, double error)
    {
        foreach (var when in Enumerable.Range(0, 150))
        {
            var identifier = Create();
            for (var step = 0; step < 1000; step++)
            {
                if (step == when) Feed(identifier, [size, 0, 0], Truth, error);
                Assert.True(Feed(identifier, Waves(step), Truth));
            }

            Assert.True(Holds(identifier, Truth));
            Assert.InRange(identifier.High[0] - identifier.Low[0], 0, 0.1);
        }
    }

    [Fact]
    public void A_truth_outside_the_box_is_reported_and_Reset_starts_again()
    {
        var identifier = Create();
        for (var step = 0; step < 500; step++) Feed(identifier, Waves(step), [6.5, 0, 1]);
        double[] kept = [.. identifier.Low, .. identifier.High];
        Assert.False(Feed(identifier, Waves(500), [6.5, 0, 1]));
        Assert.Equal(kept, (double[])[.. identifier.Low, .. identifier.High]);

        identifier.Reset();
        Assert.Equal(Low, identifier.Low);
        var fresh = Create();
        foreach (var row in Enumerable.Range(0, 200).Select(Waves)) Assert.True(Feed(identifier, row, Truth) && Feed(fresh, row, Truth));
        Assert.Equal(fresh.High, identifier.High);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Ten_million_steps_keep_the_truth_and_allocate_nothing(double excitation)
    {
        var (random, identifier, row) = (new Random(5), Create(), new double[3]);
        Feed(identifier, row, Truth);
        var (allocated, sound) = (new AllocationMeter(), true);
        for (var step = 0; step < 10_000_000; step++)
        {
            for (var i = 0; i < 3; i++) row[i] = 1000 * (i + 1) + excitation * random.NextDouble();
            sound &= Feed(identifier, row, Truth);
        }

        Assert.Equal(0, allocated.Bytes);
        Assert.True(sound && Holds(identifier, Truth));

        // It can still learn the directions that it has not seen.
        for (var step = 0; step < 2000; step++) Assert.True(Feed(identifier, Waves(step), Truth));
        Assert.True(Holds(identifier, Truth));
        for (var i = 0; i < 3; i++) Assert.InRange(identifier.High[i] - identifier.Low[i], 1e-5, 0.1);
    }

    private static SetIdentifier Create() => new(Low, High, 1, 0.01, Noise);

    private static double[] Waves(int step) => [2 * Math.Cos(step / 7.0), 2 * Math.Cos(step / 11.0), 2 * Math.Cos(step / 17.0)];

    private static bool Holds(SetIdentifier identifier, double[] truth) =>
        truth.Index().All(entry => identifier.Low[entry.Index] <= entry.Item && entry.Item <= identifier.High[entry.Index]);

    private static bool Feed(SetIdentifier identifier, double[] row, double[] truth, double error = 0)
    {
        row.CopyTo(identifier.Regressor);
        identifier.Measurement[0] = error;
        for (var i = 0; i < row.Length; i++) identifier.Measurement[0] += row[i] * truth[i];
        return identifier.Update();
    }
}
