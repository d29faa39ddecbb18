using System.Runtime.CompilerServices;
using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

/// <summary>
/// Finds the input nearest to a nominal one, within a box, under rows of the form
/// Σⱼ min(lowⱼ·(uⱼ − kinkⱼ), highⱼ·(uⱼ − kinkⱼ)) ≥ need. Its loops are bounded, it allocates only when it is
/// constructed, and it serves one thread.
/// </summary>
public sealed partial class RowSolver
{
    // A row is its need, then these three numbers for each input.
    internal const int SlopeLow = 1, SlopeHigh = 2, Kink = 3, PerInput = 3;

    // What a row may lack, as a share of the size of its terms, and still count as met by Solve.
    private const double Tolerance = 4096 * Epsilon;

    // What Prove asks of each row beyond its need, in roundings of the row, so that its answer survives the check.
    internal const double Reserve = 16;

    private readonly int _inputCount;
    private readonly int _stride;
    private readonly double[] _rows;
    private readonly double[] _units;
    private readonly double[] _nominal;
    private readonly double[] _low;
    private readonly double[] _high;
    private readonly double[] _point;
    private int _end, _count;
    private double _reserve;

    /// <param name="units">For each input, the positive change that counts as a distance of 1.</param>
    /// <param name="capacity">The most rows of one problem.</param>
    public RowSolver(double[] units, int capacity)
    {
        (_inputCount, _units) = (units.Length, [.. units]);
        _stride = 1 + (PerInput * _inputCount);
        _rows = new double[capacity * _stride];
        (_nominal, _low, _high, _point) = (PerInputArray(), PerInputArray(), PerInputArray(), PerInputArray());
        (_origin, _normal, _kept) = (PerInputArray(), PerInputArray(), PerInputArray());
        _claims = new Claim[capacity];
        _active = new(_inputCount);

        double[] PerInputArray() => new double[units.Length];
    }

    /// <summary>Removes every row.</summary>
    public void Clear() => (_end, _count) = (0, 0);

    /// <summary>Gives one input its nominal value and its bounds, which may be infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetInput(int input, double nominal, double low, double high) =>
        (_nominal[input], _low[input], _high[input]) = (nominal, low, high);

    /// <summary>Adds a row whose slopes are all 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(double need)
    {
        var row = _rows.AsSpan(_end, _stride);
        row[0] = need;
        for (var i = 1; i < row.Length; i++) row[i] = 0;
        _end += row.Length;
        ref var claim = ref _claims[_count++];
        (claim.Comfort, claim.Rank) = (0, Unranked);
    }

    /// <summary>
    /// Gives the last row its term for one input. <paramref name="low"/> must not be above <paramref name="high"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetSlope(int input, double low, double high, double kink)
    {
        var term = _rows.AsSpan(_end - _stride + (PerInput * input), 1 + PerInput);
        (term[SlopeLow], term[SlopeHigh], term[Kink]) = (low, high, kink);
    }

    /// <summary>
    /// One input of the answer. It is within its bounds, and equals the nominal value or a bound where it rests there.
    /// </summary>
    public double Answer(int input) => _point[input];

    /// <summary>
    /// Whether the rows can be met, but for rounding. Where they conflict, the answer is the nearest of the inputs with
    /// the least largest shortfall, each row's in units of what the inputs can do to it. Rows that are not finite are
    /// left out, and not met.
    /// </summary>
    public bool Solve()
    {
        if (_inputCount == 1 && TryOneInput()) return true;
        Search(mayFallShort: true);
        return Holds(-Tolerance, atLeastOneUnit: true);
    }

    /// <summary>
    /// Whether an answer was found that meets every row for certain, with rounding counted against it.
    /// The bounds must be finite.
    /// </summary>
    public bool Prove()
    {
        var rounding = RoundingOfRow(_inputCount);
        for (var j = 0; j < _inputCount; j++) _point[j] = Clamp(_nominal[j], _low[j], _high[j]);
        if (Holds(rounding, atLeastOneUnit: false)) return true;

        _reserve = Reserve * rounding;
        if (_inputCount > 1) Search(mayFallShort: false);
        var found = _inputCount > 1 || TryOneInput();
        _reserve = 0;
        return found && Holds(rounding, atLeastOneUnit: false);
    }

    /// <summary>What rounding may do to a row's sum, as a share of the size of its terms.</summary>
    internal static double RoundingOfRow(int inputCount) => (inputCount + 4) * Epsilon;

    /// <summary>A row's need, with the reserve on the size that its terms can have within the bounds.</summary>
    private double NeedOf(int row)
    {
        var need = _rows[row];
        if (_reserve == 0 || need == double.NegativeInfinity) return need;
        var size = Math.Abs(need);
        for (var j = 0; j < _inputCount; j++)
        {
            var term = row + (PerInput * j);
            size += Steepest(term) * (Math.Abs(_rows[term + Kink]) + Greater(-_low[j], _high[j]));
        }

        return need + (_reserve * size);
    }

    private double Steepest(int term) => Math.Max(-_rows[term + SlopeLow], _rows[term + SlopeHigh]);

    /// <summary>With one input a row is two bounds on it. False where they leave no room, or are not numbers.</summary>
    private bool TryOneInput()
    {
        var (from, to) = (_low[0], _high[0]);
        for (var row = 0; row < _end; row += _stride)
        {
            var need = NeedOf(row);
            if (need == Nothing) continue;
            for (var side = SlopeLow; side <= SlopeHigh; side++)
            {
                var slope = _rows[row + side];
                var bound = _rows[row + Kink] + (need / slope);
                if (slope == 0 ? !(need <= 0) : double.IsNaN(bound) || double.IsInfinity(slope)) return false;
                if (slope > 0) from = Greater(from, bound);
                if (slope < 0) to = Lesser(to, bound);
            }
        }

        _point[0] = Clamp(_nominal[0], from, to);
        return from <= to && double.IsFinite(_point[0]);
    }

    /// <summary>Whether every row holds at the answer by this share of the size of its terms.</summary>
    private bool Holds(double share, bool atLeastOneUnit)
    {
        for (var row = 0; row < _end; row += _stride)
        {
            if (!Meets(row, _rows[row], share, atLeastOneUnit)) return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Meets(int row, double need, double share, bool atLeastOneUnit) =>
        need == Nothing
        || (Excess(row, need, atLeastOneUnit, out var size) >= share * size && size < double.PositiveInfinity);

    /// <summary>By how much a row exceeds a need at the answer, and the size of its terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(int row, double need, bool atLeastOneUnit, out double size)
    {
        var excess = -need;
        size = Math.Abs(need);
        for (var j = 0; j < _inputCount; j++)
        {
            var term = row + (PerInput * j);
            var offset = _point[j] - _rows[term + Kink];
            var slope = _rows[term + (offset < 0 ? SlopeHigh : SlopeLow)];
            excess += slope * offset;
            size += Math.Abs(slope) * (Math.Abs(offset) + (atLeastOneUnit ? _units[j] : 0));
        }

        return excess;
    }
}
