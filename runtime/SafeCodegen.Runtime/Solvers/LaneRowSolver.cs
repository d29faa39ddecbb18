using System.Numerics;
using System.Runtime.CompilerServices;
using static SafeCodegen.Runtime.RowSolver;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

/// <summary>
/// For generated fleets: the problem of a <see cref="RowSolver"/> in each lane, with the same answers. A method with a mask
/// applies to its lanes. With one input it works on all lanes at once, and hands over only those whose rows conflict.
/// </summary>
public sealed class LaneRowSolver
{
    // A row is laid out as the single solver's, and ends with its comfort, its rank and the lanes that have it.
    private const int ComfortFromEnd = 3, RankFromEnd = 2;

    private readonly RowSolver _single;
    private readonly int _stride;
    private readonly Vector<double>[] _rows, _nominal, _low, _high, _point;
    private int _end;

    /// <inheritdoc cref="RowSolver(double[], int)"/>
    public LaneRowSolver(double[] units, int capacity)
    {
        _single = new(units, capacity);
        _stride = 4 + (PerInput * units.Length);

        // At worst no two lanes add a row at the same time.
        _rows = new Vector<double>[Vector<double>.Count * capacity * _stride];
        (_nominal, _low, _high, _point) = (PerInputArray(), PerInputArray(), PerInputArray(), PerInputArray());

        Vector<double>[] PerInputArray() => new Vector<double>[units.Length];
    }

    private enum Question
    {
        Solve,
        Prove,
        Compromise,
    }

    /// <inheritdoc cref="RowSolver.Clear"/>
    public void Clear() => _end = 0;

    /// <inheritdoc cref="RowSolver.SetInput"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetInput(int input, Vector<double> nominal, Vector<double> low, Vector<double> high) =>
        (_nominal[input], _low[input], _high[input]) = (nominal, low, high);

    /// <inheritdoc cref="RowSolver.AddRow"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(Vector<long> mask, Vector<double> need)
    {
        var row = _rows.AsSpan(_end, _stride);
        row[0] = need;
        for (var i = 1; i < row.Length; i++) row[i] = default;
        row[row.Length - RankFromEnd] = new(double.PositiveInfinity);
        row[row.Length - 1] = Vector.AsVectorDouble(mask);
        _end += row.Length;
    }

    /// <inheritdoc cref="RowSolver.SetSlope"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetSlope(int input, Vector<double> low, Vector<double> high, Vector<double> kink)
    {
        var term = _rows.AsSpan(_end - _stride + (PerInput * input), 1 + PerInput);
        (term[SlopeLow], term[SlopeHigh], term[Kink]) = (low, high, kink);
    }

    /// <inheritdoc cref="RowSolver.SetComfort"/>
    public void SetComfort(Vector<double> comfort) => _rows[_end - ComfortFromEnd] = comfort;

    /// <inheritdoc cref="RowSolver.SetRank"/>
    public void SetRank(Vector<double> rank) => _rows[_end - RankFromEnd] = rank;

    /// <inheritdoc cref="RowSolver.Answer"/>
    public Vector<double> Answer(int input) => _point[input];

    /// <inheritdoc cref="RowSolver.Solve"/>
    public Vector<long> Solve(Vector<long> mask)
    {
        var solved = _point.Length == 1 ? mask & TryOneInput(reserve: 0, out _point[0]) : default;
        return Any(mask & ~solved) ? solved | OneByOne(mask & ~solved, Question.Solve) : solved;
    }

    /// <inheritdoc cref="RowSolver.Prove"/>
    public Vector<long> Prove(Vector<long> mask)
    {
        if (_point.Length > 1) return OneByOne(mask, Question.Prove);
        var rounding = RoundingOfRow(1);
        var clipped = _point[0] = Clamp(_nominal[0], _low[0], _high[0]);
        var holds = HoldsAt(clipped, rounding);
        if (!Any(mask & ~holds)) return mask;

        var found = TryOneInput(Reserve * rounding, out var moved);
        _point[0] = Select(holds, clipped, moved);
        return mask & (holds | (found & HoldsAt(moved, rounding)));
    }

    /// <inheritdoc cref="RowSolver.Compromise"/>
    public Vector<long> Compromise(Vector<long> mask) => OneByOne(mask, Question.Compromise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> IsFinite(Vector<double> value) => Less(Abs(value), new(double.PositiveInfinity));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<long> LanesOf(int row) => Vector.AsVectorInt64(_rows[row + _stride - 1]);

    private Vector<long> TryOneInput(double reserve, out Vector<double> point)
    {
        var (from, to, failed) = (_low[0], _high[0], default(Vector<long>));
        for (var row = 0; row < _end; row += _stride)
        {
            var (need, kink) = (_rows[row], _rows[row + Kink]);
            var lanes = LanesOf(row) & ~Equal(need, new(double.NegativeInfinity));
            if (reserve > 0)
            {
                var steepest = Max(-_rows[row + SlopeLow], _rows[row + SlopeHigh]);
                var size = Abs(need) + (steepest * (Abs(kink) + Greater(-_low[0], _high[0])));
                need += reserve * size;
            }

            for (var side = SlopeLow; side <= SlopeHigh; side++)
            {
                var slope = _rows[row + side];
                var bound = kink + (need / slope);
                var isUsable = Vector.ConditionalSelect(
                    Equal(slope, default), LessOrEqual(need, default), Equal(bound, bound) & IsFinite(slope));
                failed |= lanes & ~isUsable;
                from = Select(lanes & Less(default, slope), Greater(from, bound), from);
                to = Select(lanes & Less(slope, default), Lesser(to, bound), to);
            }
        }

        point = Clamp(_nominal[0], from, to);
        return ~failed & LessOrEqual(from, to) & IsFinite(point);
    }

    /// <summary>Whether every row holds at the one input by this share of the size of its terms.</summary>
    private Vector<long> HoldsAt(Vector<double> point, double share)
    {
        var failed = default(Vector<long>);
        for (var row = 0; row < _end; row += _stride)
        {
            var (need, offset) = (_rows[row], point - _rows[row + Kink]);
            var slope = Select(Less(offset, default), _rows[row + SlopeHigh], _rows[row + SlopeLow]);
            var size = Abs(need) + (Abs(slope) * Abs(offset));
            var holds = LessOrEqual(share * size, (slope * offset) - need) & IsFinite(size);
            failed |= LanesOf(row) & ~(holds | Equal(need, new(double.NegativeInfinity)));
        }

        return ~failed;
    }

    private Vector<long> OneByOne(Vector<long> mask, Question question)
    {
        var succeeded = default(Vector<long>);
        for (var lane = 0; lane < Vector<long>.Count; lane++)
        {
            if (mask[lane] == 0) continue;
            Pose(lane);
            var own = FleetLayout.OnlyLane(lane);
            var isMet = question switch
            {
                Question.Solve => _single.Solve(),
                Question.Prove => _single.Prove(),
                _ => _single.Compromise(),
            };
            if (isMet) succeeded |= own;
            for (var j = 0; j < _point.Length; j++) _point[j] = Select(own, new(_single.Answer(j)), _point[j]);
        }

        return succeeded;
    }

    private void Pose(int lane)
    {
        _single.Clear();
        for (var j = 0; j < _point.Length; j++) _single.SetInput(j, _nominal[j][lane], _low[j][lane], _high[j][lane]);
        for (var row = 0; row < _end; row += _stride)
        {
            if (LanesOf(row)[lane] == 0) continue;
            _single.AddRow(_rows[row][lane]);
            _single.SetComfort(_rows[row + _stride - ComfortFromEnd][lane]);
            _single.SetRank(_rows[row + _stride - RankFromEnd][lane]);
            for (var j = 0; j < _point.Length; j++)
            {
                var term = row + (PerInput * j);
                _single.SetSlope(j, _rows[term + SlopeLow][lane], _rows[term + SlopeHigh][lane], _rows[term + Kink][lane]);
            }
        }
    }
}
