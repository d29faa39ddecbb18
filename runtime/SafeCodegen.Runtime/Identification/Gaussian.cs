namespace SafeCodegen.Runtime;

/// <summary>The standard normal distribution.</summary>
internal static class Gaussian
{
    private const int Terms = 60;

    /// <summary>
    /// The z with P(|X| > z) = risk, which is √2·erf⁻¹(1 − risk). It is found by bisection, and rounded up.
    /// </summary>
    public static double TwoSidedQuantile(double risk)
    {
        double low = 0, high = 40;
        for (var i = 0; i < Terms; i++)
        {
            var middle = (low + high) / 2;
            if (TwoSidedTail(middle) > risk) low = middle;
            else high = middle;
        }

        return high;
    }

    // A power series near the centre, and Laplace's continued fraction in the tail, where the series would cancel.
    private static double TwoSidedTail(double z)
    {
        var twiceDensity = Math.Sqrt(2 / Math.PI) * Math.Exp(-z * z / 2);
        var nested = z;
        for (var k = Terms; k > 0; k--) nested = z < 3 ? z + nested * z * z / (2 * k + 1) : z + k / nested;
        return z < 3 ? 1 - twiceDensity * nested : twiceDensity / nested;
    }
}
