namespace SafeCodegen.Simulation;

/// <summary>Searches along time. The function notes what it finds, so nothing is returned.</summary>
internal static class LineSearch
{
    private const int Narrowings = 56;

    private static readonly double GoldenShare = (3 - Math.Sqrt(5)) / 2;

    /// <summary>Closes in on a local minimum, by golden sections.</summary>
    public static void Minimise(double low, double high, Func<double, double> valueAt)
    {
        var inner = low + (GoldenShare * (high - low));
        var least = valueAt(inner);
        for (var narrowing = 0; narrowing < Narrowings; narrowing++)
        {
            var goesUp = high - inner > inner - low;
            var probe = inner + (GoldenShare * ((goesUp ? high : low) - inner));
            var value = valueAt(probe);
            if (value < least)
            {
                (low, high) = goesUp ? (inner, high) : (low, inner);
                (inner, least) = (probe, value);
            }
            else
            {
                (low, high) = goesUp ? (low, probe) : (probe, high);
            }
        }
    }

    /// <summary>Closes in on a change of sign, by bisection.</summary>
    public static void FindCrossing(double before, double after, Func<double, double> valueAt)
    {
        for (var narrowing = 0; narrowing < Narrowings; narrowing++)
        {
            var middle = (before + after) / 2;
            if (valueAt(middle) >= 0) before = middle;
            else after = middle;
        }
    }
}
