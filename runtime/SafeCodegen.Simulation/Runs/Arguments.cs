using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Checks and copies the vectors in a caller's options.</summary>
internal static class Arguments
{
    public static double[] Finite(IReadOnlyList<double> values, int length, string name)
    {
        Require.Length(values.Count, length, name);
        return values.All(double.IsFinite)
            ? [.. values]
            : throw new ArgumentException("Every element must be finite.", name);
    }

    /// <summary>Null where there is no deviation at all.</summary>
    public static double[]? Deviations(IReadOnlyList<double>? values, int length, string name)
    {
        if (values is null) return null;
        var deviations = Finite(values, length, name);
        if (deviations.Any(value => value < 0)) throw new ArgumentException("No element may be negative.", name);
        return deviations.Any(value => value > 0) ? deviations : null;
    }
}
