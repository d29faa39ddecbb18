using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

// The search runs in units, from the point of the box that is nearest to 0. A row stands for 2ᵐ planes, one for each
// choice of slopes, and only the one that the current point breaks most is ever formed.
public sealed partial class RowSolver
{
    // Problems take about one addition for each input. The bounds leave room for many times that.
    private const int AdditionsPerInput = 16, SpareAdditions = 32, RelaxationsPerInput = 8, SpareRelaxations = 16;

    // A plane that is broken by less than this share of the size of its terms is met.
    private const double Noise = 8 * Epsilon;

    private readonly ActivePlanes _active;
    private readonly double[] _origin;
    private readonly double[] _normal;

    /// <summary>Returns the shortfall that it had to allow, or that a conflict asks for.</summary>
    private double Search(bool mayFallShort)
    {
        for (var j = 0; j < _inputCount; j++)
        {
            _origin[j] = Clamp(0, _low[j], _high[j]);
            _active.Start[j] = (_nominal[j] - _origin[j]) / _units[j];
        }

        // Each conflict shows a least shortfall that no input can avoid, so allowing that much never overshoots the
        // minimum.
        var shortfall = 0.0;
        var relaxations = mayFallShort ? SpareRelaxations + (RelaxationsPerInput * _inputCount) : 0;
        for (var round = 0; round <= relaxations && Project(shortfall) is > 0 and var more; round++)
            shortfall = (shortfall + more) * (1 + Noise);

        for (var j = 0; j < _inputCount; j++)
        {
            var isUnmoved = _active.Point[j] == _active.Start[j];
            var value = isUnmoved ? _nominal[j] : _origin[j] + (_units[j] * _active.Point[j]);
            _point[j] = Clamp(double.IsFinite(value) ? value : _nominal[j], _low[j], _high[j]);
            if (shortfall > 0 && !isUnmoved && !_isCompromising) _point[j] = OntoNearBound(j);
        }

        for (var k = 0; k < _active.Count; k++)
        {
            var bound = ~_active.Label(k);
            if (bound < 0 || bound >= 2 * _inputCount) continue;
            _point[bound / 2] = bound % 2 == 0 ? _low[bound / 2] : _high[bound / 2];
        }

        return shortfall;
    }

    /// <summary>A shortfall is rounded up, which leaves an input just short of a bound that the conflict presses it against.</summary>
    private double OntoNearBound(int input)
    {
        var (value, near) = (_point[input], Tolerance * _units[input]);
        return value - _low[input] <= near ? _low[input] : _high[input] - value <= near ? _high[input] : value;
    }

    /// <summary>
    /// Projects the nominal input with every row eased by a shortfall. Returns how much more a conflict needs, or 0.
    /// </summary>
    private double Project(double shortfall)
    {
        _active.Restart();
        for (var added = 0; added < SpareAdditions + (AdditionsPerInput * _inputCount); added++)
        {
            // Bounds come first: they bring a huge nominal input down to where the rows can be judged.
            var label = BrokenBound(out var offset) ?? BrokenRow(shortfall, out offset);
            if (label is null) break;
            if (_active.TryAdd(_normal, offset, label.Value, out var conflict)) continue;
            if (_isCompromising && conflict > 0) NoteConflict(label.Value);
            return conflict;
        }

        return 0;
    }

    /// <summary>A bound's label is the complement of twice its input, plus one for the upper bound.</summary>
    private int? BrokenBound(out double offset)
    {
        for (var j = 0; j < _inputCount; j++)
        {
            for (var side = 0; side < 2; side++)
            {
                var sign = side == 0 ? 1 : -1;
                offset = sign * ((side == 0 ? _low[j] : _high[j]) - _origin[j]) / _units[j];
                var isBroken = offset - (sign * _active.Point[j]) > Noise * (1 + Math.Abs(offset));
                if (!isBroken || _active.Has(~((2 * j) + side))) continue;
                Array.Clear(_normal, 0, _inputCount);
                _normal[j] = sign;
                return ~((2 * j) + side);
            }
        }

        offset = 0;
        return null;
    }

    /// <summary>A row's label is where it is stored. One that no shortfall eases is numbered after the bounds.</summary>
    private int? BrokenRow(double shortfall, out double offset)
    {
        var (worst, worstRow) = (0.0, -1);
        for (var row = 0; row < _end; row += _stride)
        {
            var lack = FormPlane(row, shortfall, out _);
            var size = Math.Abs(lack) + shortfall;
            for (var j = 0; j < _inputCount; j++)
            {
                lack -= _normal[j] * _active.Point[j];
                size += Math.Abs(_normal[j] * _active.Point[j]);
            }

            if (lack > worst && lack > Noise * size) (worst, worstRow) = (lack, row);
        }

        offset = 0;
        if (worstRow < 0) return null;
        offset = FormPlane(worstRow, shortfall, out var isEased);
        return isEased ? worstRow : ~((2 * _inputCount) + worstRow);
    }

    /// <summary>
    /// Sets the normal of the row's plane that is lowest at the current point, and returns its offset, both over what
    /// the inputs can do to the row. The offset is not finite for a row that they cannot move or that is not finite, so
    /// that is never chosen.
    /// </summary>
    private double FormPlane(int row, double shortfall, out bool isEased)
    {
        var (shift, authority) = (0.0, 0.0);
        for (var j = 0; j < _inputCount; j++)
        {
            var term = row + (PerInput * j);
            var kink = _rows[term + Kink] - _origin[j];
            var slope = _rows[term + (_units[j] * _active.Point[j] < kink ? SlopeHigh : SlopeLow)];
            _normal[j] = slope * _units[j];
            shift += slope * kink;
            authority += Steepest(term) * _units[j];
        }

        var scale = authority < double.PositiveInfinity ? 1 / authority : double.NaN;
        for (var j = 0; j < _inputCount; j++) _normal[j] *= scale;
        var offset = (NeedOf(row) + shift) * scale;
        var eased = (_isCompromising ? (_claims[row / _stride].Aim + shift) * scale : offset) - shortfall;
        isEased = !_isCompromising || eased > offset;
        return isEased ? eased : offset;
    }
}
