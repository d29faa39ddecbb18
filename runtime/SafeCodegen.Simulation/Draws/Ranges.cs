namespace SafeCodegen.Simulation;

/// <summary>A value on the edge of its range, such as k/m at a corner, can round to just outside it.</summary>
internal static class Ranges
{
    private const double Rounding = 1e-12;

    /// <summary>Whether the value is in the range, to within rounding.</summary>
    public static bool Holds(double value, double low, double high) =>
        Math.Max(low - value, value - high) <= Rounding * (SizeOf(low) + SizeOf(high));

    /// <summary>The point that lies a share of the way from the low end to the high one.</summary>
    public static double Between(double low, double high, double share) =>
        Math.Clamp(((1 - share) * low) + (share * high), low, high);

    /// <summary>Moves a value that only rounding has put outside its range onto the edge.</summary>
    public static double SnapInto(double value, double low, double high) =>
        Holds(value, low, high) ? Math.Clamp(value, low, high) : value;

    public static void SnapInto(Span<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++) values[i] = SnapInto(values[i], low[i], high[i]);
    }

    public static bool HoldExactly(ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!(low[i] <= values[i] && values[i] <= high[i])) return false;
        }

        return true;
    }

    private static double SizeOf(double end) => double.IsFinite(end) ? Math.Abs(end) : 0;
}
