namespace SafeCodegen.C.Tests;

internal static class Agreement
{
    public const double InDouble = 1e-9;

    public static double Tolerance(this Precision precision, double inSingle) =>
        precision == Precision.Double ? InDouble : inSingle;

    /// <summary>The tolerance is absolute for numbers up to 1, and relative above.</summary>
    private static bool Holds(double expected, double actual, double tolerance) =>
        expected.Equals(actual)
        || (double.IsFinite(expected) && Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)));

    public static void Check(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance, string what)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (var i = 0; i < expected.Length; i++)
        {
            if (!Holds(expected[i], actual[i], tolerance))
                Assert.Fail($"{what}[{i}] is {actual[i]} in C, and should be {expected[i]}.");
        }
    }
}
