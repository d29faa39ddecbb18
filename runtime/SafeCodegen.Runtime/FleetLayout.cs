using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SafeCodegen.Runtime;

/// <summary>For generated fleets: moves the values of neighbouring controllers between a caller's spans and vectors.</summary>
public static class FleetLayout
{
    /// <summary>The values from <paramref name="start"/> on. Lanes past the <paramref name="remaining"/> controllers repeat the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int start, int remaining) =>
        remaining >= Vector<double>.Count ? StepMath.InLanes(values.Slice(start, Vector<double>.Count))[0] : LoadFew(values.Slice(start, remaining));

    /// <summary>Writes the lanes that have a controller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> lanes, Span<double> values, int start, int remaining)
    {
        if (remaining >= Vector<double>.Count) MemoryMarshal.Cast<double, Vector<double>>(values.Slice(start, Vector<double>.Count))[0] = lanes;
        else StoreFew(lanes, values.Slice(start, remaining));
    }

    /// <summary>Writes the statuses of the lanes that have a controller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<long> lanes, Span<StepStatus> statuses, int start, int remaining)
    {
        statuses = statuses.Slice(start, Math.Min(remaining, Vector<long>.Count));
        for (var lane = 0; lane < statuses.Length; lane++) statuses[lane] = (StepStatus)lanes[lane];
    }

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

    private static Vector<double> LoadFew(ReadOnlySpan<double> values)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        lanes.Fill(values[^1]);
        values.CopyTo(lanes);
        return new(lanes);
    }

    private static void StoreFew(Vector<double> lanes, Span<double> values)
    {
        for (var lane = 0; lane < values.Length; lane++) values[lane] = lanes[lane];
    }
}
