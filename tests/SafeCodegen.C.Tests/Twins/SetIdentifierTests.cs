using MathNet.Numerics.Distributions;
using SafeCodegen.Runtime;
using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

public class SetIdentifierTests
{
    private const int Rows = 2;
    private const double Risk = 0.001, Noise = 0.05;

    private const string Shim = """
        static set_identifier smid;
        int start(real *low, real *high, real *settings)
        {
            identifier_init(&smid, low, high, settings[0], settings[1]);
            return 0;
        }
        int update(real *regressor, real *measurement, real *low, real *high)
        {
            copy_numbers(smid.regressor, regressor, SMID_ROWS * SMID_ENTRIES);
            copy_numbers(smid.measurement, measurement, SMID_ROWS);
            const bool consistent = identifier_update(&smid);
            copy_numbers(low, smid.low, SMID_ENTRIES);
            copy_numbers(high, smid.high, SMID_ENTRIES);
            return consistent;
        }
        """;

    [Theory]
    [InlineData(Precision.Double, 1)]
    [InlineData(Precision.Double, 5)]
    [InlineData(Precision.Single, 5)]
    public void Both_forms_shrink_the_box_alike_around_the_truth(Precision precision, int size)
    {
        var library = SharedLibrary.OfRuntime(precision, $"SMID_ROWS = {Rows}, SMID_ENTRIES = {size}", Shim);
        var random = new Random(size);
        for (var trial = 0; trial < 10; trial++)
        {
            // The third entry is known.
            var truth = library.Round(random.Vector(size, 2));
            var low = library.Round(truth.Select((value, i) => i == 2 ? value : value - random.Between(0.5, 2)));
            var high = library.Round(truth.Select((value, i) => i == 2 ? value : value + random.Between(0.5, 2)));
            var identifier = new SetIdentifier(low, high, Rows, Risk, Noise);
            library.Call("start", low, high, new[] { Risk, Noise });
            for (var sample = 0; sample < 600; sample++)
            {
                var regressor = library.Round(random.Vector(Rows * size, 1));
                var fault = sample switch { 100 => 50, 200 => double.NaN, _ => 0 };
                var measurement = library.Round(regressor.Chunk(size)
                    .Select(row => Reference.Dot(row, truth) + Normal.Sample(random, 0, Noise) + fault));
                regressor.CopyTo(identifier.Regressor);
                measurement.CopyTo(identifier.Measurement);
                Assert.Equal(identifier.Update(), library.Call("update", regressor, measurement, low, high) != 0);
                Agreement.Check(identifier.Low, low, precision.Tolerance(5e-3), "low");
                Agreement.Check(identifier.High, high, precision.Tolerance(5e-3), "high");
            }

            Assert.All(Enumerable.Range(0, size), i => Assert.InRange(truth[i], low[i], high[i]));
            Assert.All(Enumerable.Range(0, size), i => Assert.InRange(high[i] - low[i], 0, 0.8));
        }
    }
}
