using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace SafeCodegen.Runtime;

/// <summary>The argument checks that generated code shares.</summary>
public static class Require
{
    /// <summary>Throws unless a span has the expected length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Length(int length, int expected, string parameter)
    {
        if (length != expected) ThrowLength(length, expected, parameter);
    }

    /// <summary>Throws unless 0 ≤ index &lt; count.</summary>
    public static void Index(int index, int count, string parameter)
    {
        if ((uint)index >= (uint)count)
            throw new ArgumentOutOfRangeException(parameter, Invariant($"There are {count}, so {index} is no index."));
    }

    /// <summary>Throws unless one element is within its range.</summary>
    public static void Within(ReadOnlySpan<double> values, int index, double low, double high, string parameter)
    {
        if (!(low <= values[index] && values[index] <= high))
        {
            throw new ArgumentOutOfRangeException(
                parameter, Invariant($"Element {index} is {values[index]}, outside its range [{low}, {high}]."));
        }
    }

    /// <summary>Throws unless θ is in its set.</summary>
    public static void Within(ReadOnlySpan<double> theta, IParameterSet set, string parameter)
    {
        if (!set.Contains(theta))
            throw new ArgumentOutOfRangeException(parameter, "The estimate is outside the spec's theta_set.");
    }

    /// <summary>Whether no value is NaN or infinite.</summary>
    public static bool AllFinite(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (!double.IsFinite(value)) return false;
        }

        return true;
    }

    /// <summary>The flags that steps report while they use these run-time values.</summary>
    public static StepStatus StatusOf(ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        var status = StepStatus.Unchanged;
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i])) status |= StepStatus.NotFinite;
            else if (values[i] < low[i] || values[i] > high[i]) status |= StepStatus.ParameterOutOfRange;
        }

        return status;
    }

    // The JIT sees that this only throws, and keeps it out of the step's hot path.
    [DoesNotReturn]
    private static void ThrowLength(int length, int expected, string parameter) =>
        throw WrongLength(length, expected, parameter);

    private static ArgumentException WrongLength(int length, int expected, string parameter) =>
        new(Invariant($"The span has {length} elements, and needs {expected}."), parameter);
}
