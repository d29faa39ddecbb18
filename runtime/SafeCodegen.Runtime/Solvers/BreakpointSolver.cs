using System.Runtime.CompilerServices;

namespace SafeCodegen.Runtime;

/// <summary>
/// Finds the point nearest to a wish that meets one safety constraint, exactly and in O(m log m). It allocates only
/// when it is constructed, and serves one thread.
/// </summary>
/// <param name="inputCount">m, the length of the point.</param>
public sealed class BreakpointSolver(int inputCount)
{
    // An answer this much smaller than its wish has lost three digits to cancellation, which the walk avoids.
    internal const double LeastKeptFraction = 1.0 / 1024;
    private const double LeastRate = 1e-280;
    private const int MaxGuesses = 3;

    private readonly double[] _wish = new double[inputCount];
    private readonly double[] _movingSlopes = new double[inputCount];
    private readonly MultiplierPath _path = new(inputCount);

    /// <summary>
    /// Moves a wish to the nearest v with low ≤ v ≤ high and Σ slope·v ≥ need. An answer on a limit equals that limit.
    /// </summary>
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
        Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove,
        ReadOnlySpan<double> low, ReadOnlySpan<double> high, double need)
    {
        var wish = _wish;
        Require.Length(point.Length, wish.Length, nameof(point));
        Require.Length(slopeBelow.Length, wish.Length, nameof(slopeBelow));
        Require.Length(slopeAbove.Length, wish.Length, nameof(slopeAbove));
        if (!low.IsEmpty) Require.Length(low.Length, wish.Length, nameof(low));
        if (!high.IsEmpty) Require.Length(high.Length, wish.Length, nameof(high));

        double left = 0, rate = 0, nanUnlessFinite = 0;
        var movingSlopes = _movingSlopes;
        for (var j = 0; j < wish.Length; j++)
        {
            var wished = wish[j] = point[j];
            var start = point[j] = Clip(wished, low, high, j);
            var slope = start < 0 ? slopeBelow[j] : slopeAbove[j];
            left += slope * start;
            slope = movingSlopes[j] = start == wished ? slope : 0;
            rate += slope * slope;
            nanUnlessFinite += 0 * wished + 0 * slopeBelow[j] + 0 * slopeAbove[j];
        }

        if (double.IsNaN(nanUnlessFinite + need) || !double.IsFinite(left)) return false;
        if (left >= need) return true;

        // On each piece between breakpoints the left side is left + ν·rate. Solving one piece's equation points to
        // another, and a piece that points to itself holds the answer. That settles most steps with no sorting.
        for (var guess = 0; guess < MaxGuesses && left < need && rate is > LeastRate and <= double.MaxValue; guess++)
        {
            var multiplier = (need - left) / rate;
            var settled = true;
            left = rate = 0;
            for (var j = 0; j < wish.Length; j++)
            {
                double below = wish[j] + multiplier * slopeBelow[j], above = wish[j] + multiplier * slopeAbove[j];
                var free = below < 0 ? below : above > 0 ? above : 0;
                var moved = Clip(free, low, high, j);
                var slope = moved < 0 ? slopeBelow[j] : slopeAbove[j];
                var rests = moved != free || free == 0 || slope == 0;
                left += slope * (rests ? moved : wish[j]);
                if (rests) slope = 0;
                rate += slope * slope;
                settled &= slope == movingSlopes[j]
                    && (rests ? moved == point[j] : Math.Abs(moved) >= LeastKeptFraction * Math.Abs(wish[j]));
                settled &= double.IsFinite(below + above);
                (point[j], movingSlopes[j]) = (moved, slope);
            }

            if (settled) return true;
        }

        return Walk(point, slopeBelow, slopeAbove, low, high, need);
    }

    private bool Walk(
        Span<double> point, ReadOnlySpan<double> slopeBelow, ReadOnlySpan<double> slopeAbove,
        ReadOnlySpan<double> low, ReadOnlySpan<double> high, double need)
    {
        _path.Clear();
        for (var j = 0; j < _wish.Length; j++)
        {
            var lowest = low.IsEmpty ? double.NegativeInfinity : low[j];
            var highest = high.IsEmpty ? double.PositiveInfinity : high[j];
            _path.Add(_wish[j], Clip(_wish[j], low, high, j), slopeBelow[j], slopeAbove[j], lowest, highest);
        }

        return _path.Walk(point, slopeBelow, slopeAbove, need);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Clip(double value, ReadOnlySpan<double> low, ReadOnlySpan<double> high, int j) =>
        (uint)j < (uint)low.Length && value < low[j] ? low[j]
        : (uint)j < (uint)high.Length && value > high[j] ? high[j]
        : value;
}
