using System.Numerics;

namespace SafeCodegen.Runtime.Tests;

/// <summary>Doubles as whole multiples of the least one, for sums and products with no rounding.</summary>
internal static class Exact
{
    private const int LeastExponent = 1074;

    /// <summary>A product of two exact values is one more factor of this too large.</summary>
    public static BigInteger One { get; } = BigInteger.One << LeastExponent;

    public static BigInteger Of(double value)
    {
        if (value == 0) return 0;
        var exponent = Math.Max(Math.ILogB(value) - 52, -LeastExponent);
        return new BigInteger(Math.ScaleB(value, -exponent)) << (exponent + LeastExponent);
    }
}
