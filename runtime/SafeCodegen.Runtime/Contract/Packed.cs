using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SafeCodegen.Runtime;

/// <summary>For generated code: a struct that holds only doubles as a span, and back, without copying.</summary>
public static class Packed
{
    /// <summary>The struct's fields.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Numbers<T>(ref T value) where T : unmanaged =>
        MemoryMarshal.Cast<T, double>(MemoryMarshal.CreateSpan(ref value, 1));

    /// <summary>The fields of a struct that holds only vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors<T>(ref T value) where T : unmanaged =>
        MemoryMarshal.Cast<T, Vector<double>>(MemoryMarshal.CreateSpan(ref value, 1));

    /// <summary>The fields of several structs, one after another.</summary>
    public static ReadOnlySpan<double> Flatten<T>(ReadOnlySpan<T> values) where T : unmanaged =>
        MemoryMarshal.Cast<T, double>(values);

    /// <summary>
    /// A path's derivatives, at least as many as the buffer holds: copied there before zeros, if they are fewer.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// They are not the same number for each of <paramref name="outputCount"/> outputs.
    /// </exception>
    public static ReadOnlySpan<double> Orders(
        ReadOnlySpan<double> derivatives, int outputCount, Span<double> buffer, string parameter)
    {
        if (outputCount == 0 ? derivatives.Length > 0 : derivatives.Length % outputCount != 0)
        {
            var message = FormattableString.Invariant(
                $"The span has {derivatives.Length} elements, and needs {outputCount} for each order.");
            throw new ArgumentException(message, parameter);
        }

        if (derivatives.Length >= buffer.Length) return derivatives;
        derivatives.CopyTo(buffer);
        buffer.Slice(derivatives.Length).Clear();
        return buffer;
    }

    /// <summary>A caller's span, to read.</summary>
    /// <exception cref="ArgumentException">It does not hold <paramref name="count"/> numbers.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly T In<T>(ReadOnlySpan<double> span, int count, string parameter) where T : unmanaged
    {
        Require.Length(span.Length, count, parameter);
        return ref MemoryMarshal.Cast<double, T>(span.Slice(0, count))[0];
    }

    /// <summary>A caller's span, to write.</summary>
    /// <exception cref="ArgumentException">It does not hold <paramref name="count"/> numbers.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T Out<T>(Span<double> span, int count, string parameter) where T : unmanaged
    {
        Require.Length(span.Length, count, parameter);
        return ref MemoryMarshal.Cast<double, T>(span.Slice(0, count))[0];
    }
}
