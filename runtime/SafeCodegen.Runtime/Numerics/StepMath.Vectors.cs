using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
#if NET8_0_OR_GREATER
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#endif

namespace SafeCodegen.Runtime;

// A mask has all bits set in the lanes where it holds.
public static partial class StepMath
{
    /// <summary>The lanes where a &lt; b.</summary>
    [MethodImpl(Inline)]
    public static Vector<long> Less(Vector<double> a, Vector<double> b) => Vector.LessThan(a, b);

    /// <summary>The lanes where a ≤ b.</summary>
    [MethodImpl(Inline)]
    public static Vector<long> LessOrEqual(Vector<double> a, Vector<double> b) => Vector.LessThanOrEqual(a, b);

    /// <summary>The lanes where a = b.</summary>
    [MethodImpl(Inline)]
    public static Vector<long> Equal(Vector<double> a, Vector<double> b) => Vector.Equals(a, b);

    /// <summary>All lanes or none.</summary>
    [MethodImpl(Inline)]
    public static Vector<long> Mask(bool holds) => new(holds ? -1L : 0L);

    /// <summary>Whether the mask holds in some lane.</summary>
    [MethodImpl(Inline)]
    public static bool Any(Vector<long> mask) => mask != Vector<long>.Zero;

    /// <summary><paramref name="then"/> in the lanes of the mask.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Select(Vector<long> mask, Vector<double> then, Vector<double> otherwise) => Vector.ConditionalSelect(mask, then, otherwise);

    /// <summary>A status in the lanes of the mask, and 0 in the others.</summary>
    [MethodImpl(Inline)]
    public static Vector<long> Flag(Vector<long> mask, StepStatus status) => mask & new Vector<long>((long)status);

    /// <inheritdoc cref="Lesser(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Lesser(Vector<double> a, Vector<double> b)
    {
#if NET8_0_OR_GREATER
        if (Avx.IsSupported && Vector<double>.Count == 4) return Avx.Min(a.AsVector256(), b.AsVector256()).AsVector();
        if (Avx512F.IsSupported && Vector<double>.Count == 8) return Avx512F.Min(a.AsVector512(), b.AsVector512()).AsVector();
#endif
        return Select(Less(a, b), a, b);
    }

    /// <inheritdoc cref="Greater(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Greater(Vector<double> a, Vector<double> b)
    {
#if NET8_0_OR_GREATER
        if (Avx.IsSupported && Vector<double>.Count == 4) return Avx.Max(a.AsVector256(), b.AsVector256()).AsVector();
        if (Avx512F.IsSupported && Vector<double>.Count == 8) return Avx512F.Max(a.AsVector512(), b.AsVector512()).AsVector();
#endif
        return Select(Less(b, a), a, b);
    }

    /// <inheritdoc cref="Clamp(double, double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Clamp(Vector<double> value, Vector<double> low, Vector<double> high) => Lesser(Greater(value, low), high);

    /// <inheritdoc cref="ZeroIfFinite(double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> ZeroIfFinite(Vector<double> value) => value - value;

    /// <inheritdoc cref="Min(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Min(Vector<double> a, Vector<double> b) => Select(Less(a, b) | ~Equal(a, a), a, b);

    /// <inheritdoc cref="Max(double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Max(Vector<double> a, Vector<double> b) => Select(Less(b, a) | ~Equal(a, a), a, b);

    /// <inheritdoc cref="Abs(double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Abs(Vector<double> value) => Vector.Abs(value);

    /// <inheritdoc cref="Sqrt(double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Sqrt(Vector<double> value) => Vector.SquareRoot(value);

    /// <inheritdoc cref="Sign(double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> Sign(Vector<double> value) => Select(Less(default, value), Vector<double>.One, Select(Less(value, default), -Vector<double>.One, value));

    /// <inheritdoc cref="IfPositive(double, double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> IfPositive(Vector<double> test, Vector<double> then, Vector<double> otherwise) =>
        Select(Less(default, test), then, Select(Equal(test, test), otherwise, test));

    /// <inheritdoc cref="IfZero(double, double, double)"/>
    [MethodImpl(Inline)]
    public static Vector<double> IfZero(Vector<double> test, Vector<double> then, Vector<double> otherwise) =>
        Select(Equal(test, default), then, Select(Equal(test, test), otherwise, test));

    /// <summary>A padded column of a table, as whole vectors.</summary>
    [MethodImpl(Inline)]
    public static ReadOnlySpan<Vector<double>> InLanes(ReadOnlySpan<double> column) => MemoryMarshal.Cast<double, Vector<double>>(column);

    /// <inheritdoc cref="InLanes(ReadOnlySpan{double})"/>
    [MethodImpl(Inline)]
    public static Span<Vector<double>> InLanes(Span<double> column) => MemoryMarshal.Cast<double, Vector<double>>(column);

    /// <summary>The sum of the lanes.</summary>
    [MethodImpl(Inline)]
    public static double SumOfLanes(Vector<double> value)
    {
#if NET8_0_OR_GREATER
        if (Vector<double>.Count == 4)
        {
            var pair = value.AsVector256().GetLower() + value.AsVector256().GetUpper();
            return pair[0] + pair[1];
        }
#endif
        return Vector.Dot(value, Vector<double>.One);
    }

    /// <summary>The least of the lanes. It may drop a NaN.</summary>
    [MethodImpl(Inline)]
    public static double LeastOfLanes(Vector<double> value)
    {
#if NET8_0_OR_GREATER
        if (Avx.IsSupported && Vector<double>.Count == 4)
        {
            var pair = Sse2.Min(value.AsVector256().GetLower(), value.AsVector256().GetUpper());
            return Lesser(pair[0], pair[1]);
        }
#endif
        var least = value[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++) least = Lesser(least, value[lane]);
        return least;
    }
}
