using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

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
            throw new ArgumentOutOfRangeException(parameter, FormattableString.Invariant($"There are {count}, so {index} is no index."));
    }

    /// <summary>Throws unless each value is within its bounds.</summary>
    public static void Within(ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high, string parameter)
    {
        Length(values.Length, low.Length, parameter);
        for (var i = 0; i < values.Length; i++)
        {
            if (!(low[i] <= values[i] && values[i] <= high[i]))
                throw new ArgumentOutOfRangeException(parameter, FormattableString.Invariant($"Element {i} is {values[i]}, outside its range [{low[i]}, {high[i]}]."));
        }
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
    private static void ThrowLength(int length, int expected, string parameter) => throw WrongLength(length, expected, parameter);

    private static ArgumentException WrongLength(int length, int expected, string parameter) =>
        new(FormattableString.Invariant($"The span has {length} elements, and needs {expected}."), parameter);
}
