using System.Runtime.CompilerServices;

namespace SafeCodegen.Runtime;

/// <summary>
/// Finds the point nearest to a wish that meets one safety constraint, exactly and in O(m log m). It allocates only when it is
/// constructed, and serves one thread.
/// </summary>
/// <param name="inputCount">m, the length of the point.</param>
public sealed class BreakpointSolver(int inputCount)
{
    // An answer this much smaller than its wish has lost three digits to cancellation, which the walk avoids.
    internal const double LeastKeptFraction = 1.0 / 1024;
    private const double LeastRate = 1e-280;

    private readonly double[] _wish = new double[inputCount];
    private readonly double[] _trial = new double[inputCount];
    private readonly MultiplierPath _path = new(inputCount);

    /// <summary>Moves a wish to the nearest v with low ≤ v ≤ high and Σ slope·v ≥ need. An answer on a limit equals that limit.</summary>
    /// <param name="point">Holds the wish, not yet clipped, and receives v.</param>
    /// <param name="slopeBelow">Each input's slope where it is negative.</param>
    /// <param name="slopeAbove">Its slope elsewhere, which is no greater.</param>
    /// <param name="low">The lower limits, which may be infinite. Empty for none.</param>
    /// <param name="high">The upper limits, likewise.</param>
    /// <param name="need">The right side.</param>
    /// <returns>
    /// False where no finite v meets the constraint; the point is then the nearest of those with the largest left side.
    /// Also false where a wish or slope is not finite or the need is NaN; the point is then only clipped.
    /// </returns>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public bool Solve(
        Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove, ReadOnlySpan<double> low, ReadOnlySpan<double> high, double need)
    {
        var wish = _wish;
        Require.Length(point.Length, wish.Length, nameof(point));
        Require.Length(slopeBelow.Length, wish.Length, nameof(slopeBelow));
        Require.Length(slopeAbove.Length, wish.Length, nameof(slopeAbove));
        if (!low.IsEmpty) Require.Length(low.Length, wish.Length, nameof(low));
        if (!high.IsEmpty) Require.Length(high.Length, wish.Length, nameof(high));

        double left = 0, rate = 0, nanUnlessFinite = 0;
        for (var j = 0; j < wish.Length; j++)
        {
            var wished = wish[j] = point[j];
            var start = point[j] = Clip(wished, low, high, j);
            var slope = start < 0 ? slopeBelow[j] : slopeAbove[j];
            left += slope * start;
            if (start == wished) rate += slope * slope;
            nanUnlessFinite += 0 * wished + 0 * slopeBelow[j] + 0 * slopeAbove[j];
        }

        if (double.IsNaN(nanUnlessFinite + need) || !double.IsFinite(left)) return false;
        if (left >= need) return true;
        if (rate is > LeastRate and <= double.MaxValue && TryFirstPiece(point, slopeBelow, slopeAbove, low, high, (need - left) / rate)) return true;

        _path.Clear();
        for (var j = 0; j < wish.Length; j++)
            _path.Add(wish[j], point[j], slopeBelow[j], slopeAbove[j], low.IsEmpty ? double.NegativeInfinity : low[j], high.IsEmpty ? double.PositiveInfinity : high[j]);
        return _path.Walk(point, slopeBelow, slopeAbove, need);
    }

    // Most answers lie before the first breakpoint, and need no sorting.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFirstPiece(
        Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove, ReadOnlySpan<double> low, ReadOnlySpan<double> high, double multiplier)
    {
        var (wish, trial) = (_wish, _trial);
        for (var j = 0; j < wish.Length; j++)
        {
            var start = point[j];
            var free = wish[j] + multiplier * (start < 0 ? slopeBelow[j] : slopeAbove[j]);
            var moved = trial[j] = Clip(free, low, high, j);
            var sameSide = start < 0 ? moved <= start * LeastKeptFraction : moved >= start * LeastKeptFraction;
            if (!sameSide || moved != (start == wish[j] ? free : start) || !double.IsFinite(free)) return false;
        }

        for (var j = 0; j < trial.Length; j++) point[j] = trial[j];
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Clip(double value, ReadOnlySpan<double> low, ReadOnlySpan<double> high, int j) =>
        (uint)j < (uint)low.Length && value < low[j] ? low[j] : (uint)j < (uint)high.Length && value > high[j] ? high[j] : value;
}
