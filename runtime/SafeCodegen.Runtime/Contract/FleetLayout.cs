using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
#if NET8_0_OR_GREATER
using System.Runtime.Intrinsics;
#endif

namespace SafeCodegen.Runtime;

/// <summary>For generated fleets: moves the values of neighbouring controllers between a caller's spans and vectors.</summary>
public static class FleetLayout
{
    private static readonly Vector<long> LaneNumbers = new([.. Enumerable.Range(0, Vector<long>.Count).Select(lane => (long)lane)]);

    /// <summary>The vector that begins at <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int start) => MemoryMarshal.Cast<double, Vector<double>>(values.Slice(start, Vector<double>.Count))[0];

    /// <summary>Writes a vector from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> lanes, Span<double> values, int start) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.Slice(start, Vector<double>.Count))[0] = lanes;

    /// <summary>Writes a vector of statuses from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<long> lanes, Span<StepStatus> statuses, int start)
    {
        statuses = statuses.Slice(start, Vector<long>.Count);
#if NET8_0_OR_GREATER
        if (Vector<long>.Count == Vector256<long>.Count)
        {
            MemoryMarshal.Cast<StepStatus, Vector128<int>>(statuses)[0] = Vector.Narrow(lanes, lanes).AsVector128();
            return;
        }
#endif
        for (var lane = 0; lane < statuses.Length; lane++) statuses[lane] = (StepStatus)lanes[lane];
    }

    /// <summary>Gathers the controllers that do not fill a vector, the last ones of <paramref name="count"/>, into whole vectors.</summary>
    public static ReadOnlySpan<double> Pad(ReadOnlySpan<double> values, int count, Span<double> vectors)
    {
        var (rest, width) = (count % Vector<double>.Count, values.Length / count);
        for (var i = 0; i < width; i++)
        {
            // Spare lanes copy a real controller, so that they take no branch that it does not.
            var lanes = vectors.Slice(i * Vector<double>.Count, Vector<double>.Count);
            lanes.Fill(values[((i + 1) * count) - 1]);
            values.Slice(((i + 1) * count) - rest, rest).CopyTo(lanes);
        }

        return vectors;
    }

    /// <summary>The reverse of <see cref="Pad"/>.</summary>
    public static void Unpad<T>(T[] vectors, int count, Span<T> values)
    {
        var (rest, width) = (count % Vector<double>.Count, values.Length / count);
        for (var i = 0; i < width; i++) vectors.AsSpan(i * Vector<double>.Count, rest).CopyTo(values.Slice(((i + 1) * count) - rest));
    }

    /// <summary>The mask that holds in one lane.</summary>
    public static Vector<long> OnlyLane(int lane) => Vector.Equals(LaneNumbers, new Vector<long>(lane));

    /// <summary>Copies one controller's numbers out of a struct of vectors.</summary>
    public static void GetLane(ReadOnlySpan<double> vectors, int lane, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++) values[i] = vectors[(i * Vector<double>.Count) + lane];
    }

    /// <summary>Copies one controller's numbers from one struct of vectors to another.</summary>
    public static void CopyLane(ReadOnlySpan<double> source, int lane, Span<double> destination)
    {
        for (var i = lane; i < source.Length; i += Vector<double>.Count) destination[i] = source[i];
    }
}
