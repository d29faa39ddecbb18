namespace SafeCodegen.Simulation;

/// <summary>A value on the edge of its range, such as k/m at a corner, can round to just outside it.</summary>
internal static class Ranges
{
    private const double Rounding = 1e-12;

    /// <summary>Whether the value is in the range, to within rounding.</summary>
    public static bool Holds(double value, double low, double high) =>
        Math.Abs(value - Math.Clamp(value, low, high)) <= Rounding * (Math.Abs(low) + Math.Abs(high));

    /// <summary>Moves each value that only rounding has put outside its range onto the edge.</summary>
    public static void SnapInto(Span<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (Holds(values[i], low[i], high[i])) values[i] = Math.Clamp(values[i], low[i], high[i]);
        }
    }

    public static bool HoldExactly(ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!(low[i] <= values[i] && values[i] <= high[i])) return false;
        }

        return true;
    }
}
