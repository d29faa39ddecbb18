using System.Text.Json;

namespace SafeCodegen.Controller.Tests;

internal static class Numbers
{
    /// <summary>Absolute for small values, relative for large ones. NaN is close to nothing.</summary>
    public static void AssertClose(double expected, double actual, double tolerance) => Assert.True(
        expected == actual || Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)),
        $"Expected {expected:R}, but got {actual:R}.");

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (first, second) in expected.Zip(actual)) AssertClose(first, second, tolerance);
    }

    public static double[] Vector(this JsonElement parent, string key) =>
        [.. parent.GetProperty(key).EnumerateArray().Select(element => element.GetDouble())];

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static double[] Point(this Random random, int count, double size) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Between(-size, size))];
}
