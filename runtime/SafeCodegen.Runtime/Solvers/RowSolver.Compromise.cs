using static SafeCodegen.Runtime.StepMath;

namespace SafeCodegen.Runtime;

// Rows that conflict are served in stages. While that runs, a row's need is what it has been granted, which no later
// stage takes back.
public sealed partial class RowSolver
{
    private const double Nothing = double.NegativeInfinity, Unranked = double.PositiveInfinity;

    // The most scales by which a row may move the input that acts on it most. Weaker inputs move in proportion.
    private const double Stride = 20;

    // A grant is this share of a row's terms below what was reached, so that rounding cannot make it a conflict.
    private const double Leeway = Tolerance / 8;

    private const int TurnsPerInput = 4, SpareTurns = 8;

    private readonly Claim[] _claims;
    private readonly double[] _kept;
    private bool _isCompromising;

    private int MostTurns => SpareTurns + (TurnsPerInput * _inputCount);

    /// <summary>Says how much of the last row's need is only comfort, which gives way to any other row.</summary>
    public void SetComfort(double comfort) => _claims[_count - 1].Comfort = Greater(comfort, 0);

    /// <summary>
    /// Makes the last row one that is worth meeting only in full and for certain, as by <see cref="Prove"/>. The
    /// bounds must then be finite. A lower rank comes first.
    /// </summary>
    public void SetRank(double rank) => _claims[_count - 1].Rank = rank;

    /// <summary>
    /// Answers rows that conflict. No stage takes from an earlier one:
    /// ranked rows, one by one where they can be proved;
    /// the other rows without their comfort, of which only those in a conflict fall short, and equally;
    /// the best for each row that is out of reach even alone, the least hopeless first;
    /// and last the comfort.
    /// </summary>
    /// <returns>Whether every row is met, but for its comfort and for rounding.</returns>
    public bool Compromise()
    {
        var areAllRanked = true;
        for (var i = 0; i < _count; i++)
        {
            (_claims[i].Need, _claims[i].Aim) = (_rows[i * _stride], Nothing);
            areAllRanked &= _claims[i].IsRanked;
            _rows[i * _stride] = Nothing;
        }

        for (var j = 0; j < _inputCount; j++) _point[j] = Clamp(_nominal[j], _low[j], _high[j]);
        ProveInRankOrder();
        if (!areAllRanked) ServeUnranked();

        var areMet = true;
        for (var i = 0; i < _count; i++)
        {
            _rows[i * _stride] = _claims[i].Need;
            areMet &= Meets(i * _stride, _claims[i].Essential, -Tolerance, atLeastOneUnit: true);
        }

        return areMet;
    }

    /// <summary>Only a row that the answer so far breaks costs a search.</summary>
    private void ProveInRankOrder()
    {
        for (var i = 0; i < _count; i++)
            _claims[i].IsOpen = _claims[i].IsRanked && !(Reach(i, double.PositiveInfinity) < _claims[i].Need);

        for (var turn = 0; turn <= MostTurns; turn++)
        {
            var next = turn < MostTurns ? FirstBrokenInRank() : -1;
            for (var i = 0; i < _count; i++)
            {
                if (_claims[i].IsOpen && (next < 0 || _claims[i].Rank < _claims[next].Rank) && IsProved(i))
                    (_rows[i * _stride], _claims[i].IsOpen) = (_claims[i].Need, false);
            }

            if (next < 0) break;
            Keep();
            (_rows[next * _stride], _claims[next].IsOpen) = (_claims[next].Need, false);
            if (Prove()) continue;
            _rows[next * _stride] = Nothing;
            Revert();
        }
    }

    private void ServeUnranked()
    {
        // The rows that have been proved keep their reserve, as far as they have it.
        _reserve = Reserve * RoundingOfRow(_inputCount);
        for (var row = 0; row < _end; row += _stride) _rows[row] = Lesser(Excess(row, 0, false, out _), NeedOf(row));
        _reserve = 0;

        _isCompromising = true;
        if (!TryEssentials()) ServeEssentials();
        for (var i = 0; i < _count; i++) AimAt(i, Lesser(Reach(i, Stride), _claims[i].Need));
        Share();
        _isCompromising = false;

        Keep();
        for (var j = 0; j < _inputCount; j++) _point[j] = OntoNearBound(j);
        RevertUnlessGrantsHold();
    }

    private int FirstBrokenInRank()
    {
        var first = -1;
        for (var i = 0; i < _count; i++)
        {
            if (_claims[i].IsOpen && (first < 0 || _claims[i].Rank < _claims[first].Rank) && !IsProved(i)) first = i;
        }

        return first;
    }

    private bool IsProved(int i) => Meets(i * _stride, _claims[i].Need, RoundingOfRow(_inputCount), false);

    /// <summary>Whether only the comfort conflicts.</summary>
    private bool TryEssentials()
    {
        for (var i = 0; i < _count; i++) AimAt(i, _claims[i].Essential);
        Keep();
        var conflicts = Search(mayFallShort: false) > 0;
        if (conflicts) Revert();
        if (conflicts || !RevertUnlessGrantsHold()) return false;
        GrantAll();
        return true;
    }

    private void ServeEssentials()
    {
        for (var i = 0; i < _count; i++)
        {
            _claims[i].IsOpen = !_claims[i].IsRanked && Reach(i, Stride) < _claims[i].Essential;
            AimAt(i, _claims[i].IsOpen ? Nothing : _claims[i].Essential);
        }

        Share();
        for (var turn = 0; turn < MostTurns && LeastHopeless() is >= 0 and var next; turn++)
        {
            _claims[next].IsOpen = false;
            AimAt(next, Reach(next, Stride));
            Share();
        }
    }

    private int LeastHopeless()
    {
        var (least, found) = (double.PositiveInfinity, -1);
        for (var i = 0; i < _count; i++)
        {
            if (!_claims[i].IsOpen) continue;
            var beyond = (_claims[i].Essential - Reach(i, Stride)) / Strongest(i * _stride);
            if (beyond < least) (least, found) = (beyond, i);
        }

        return found;
    }

    private void AimAt(int i, double aim) =>
        _claims[i].Aim = !_claims[i].IsRanked && aim < double.PositiveInfinity ? aim : Nothing;

    /// <summary>
    /// Comes as near to the aims as can be. The rows of the worst conflict are granted what they got, and the others
    /// try again.
    /// </summary>
    private void Share()
    {
        for (var turn = 0; turn < MostTurns; turn++)
        {
            Keep();
            var shortfall = Search(mayFallShort: true);
            if (!RevertUnlessGrantsHold() || shortfall == 0) break;
            for (var i = 0; i < _count; i++)
            {
                if (_claims[i].IsBlocked) Grant(i);
            }
        }

        GrantAll();
    }

    private void GrantAll()
    {
        for (var i = 0; i < _count; i++) Grant(i);
    }

    private void Grant(int i)
    {
        var reached = Lesser(Excess(i * _stride, 0, atLeastOneUnit: true, out var size), _claims[i].Aim);
        _rows[i * _stride] = Greater(reached - (Leeway * size), _rows[i * _stride]);
        _claims[i].Aim = Nothing;
    }

    /// <summary>Marks the rows of the conflict that adding this plane has met.</summary>
    private void NoteConflict(int label)
    {
        for (var i = 0; i < _count; i++) _claims[i].IsBlocked = i * _stride == label || _active.Opposes(i * _stride);
    }

    /// <summary>The most that a row gets from an input in the box, at most a stride from the nominal one.</summary>
    private double Reach(int i, double stride)
    {
        var (reach, strongest) = (0.0, Strongest(i * _stride));
        for (var j = 0; j < _inputCount; j++)
        {
            var term = (i * _stride) + (PerInput * j);
            var (low, high, kink) = (_rows[term + SlopeLow], _rows[term + SlopeHigh], _rows[term + Kink]);
            if (low == 0 && high == 0) continue;

            // A huge nominal input must not put every row out of reach.
            var (rest, scale) = (Clamp(0, _low[j], _high[j]), ScaleOf(j));
            var from = Clamp(_nominal[j], rest - (Stride / 2 * scale), rest + (Stride / 2 * scale));
            var move = stride * scale * (Steepest(term) * scale / strongest);
            var best = low > 0 ? from + move : high < 0 ? from - move : kink;
            var offset = Clamp(Clamp(best, from - move, from + move), _low[j], _high[j]) - kink;
            reach += (offset < 0 ? high : low) * offset;
        }

        return reach;
    }

    /// <summary>Half the width of an input's bounds, or else its unit.</summary>
    private double ScaleOf(int input) =>
        (_high[input] - _low[input]) / 2 is > 0 and < double.PositiveInfinity and var half ? half : _units[input];

    /// <summary>The most that one scale of any input does to a row.</summary>
    private double Strongest(int row)
    {
        var strongest = 0.0;
        for (var j = 0; j < _inputCount; j++) strongest = Greater(Steepest(row + (PerInput * j)) * ScaleOf(j), strongest);
        return strongest;
    }

    private void Keep() => Array.Copy(_point, _kept, _inputCount);

    private void Revert() => Array.Copy(_kept, _point, _inputCount);

    /// <summary>Returns whether they hold.</summary>
    private bool RevertUnlessGrantsHold()
    {
        for (var i = 0; i < _count; i++)
        {
            var row = i * _stride;
            if (_rows[row] == Nothing) continue;
            if (_claims[i].IsRanked ? IsProved(i) : Meets(row, _rows[row], -Tolerance, atLeastOneUnit: true)) continue;
            Revert();
            return false;
        }

        return true;
    }

    /// <summary>What a row asks for, and how far a compromise has come with it.</summary>
    private struct Claim
    {
        public double Need, Comfort, Rank;

        /// <summary>What the current stage tries to give it.</summary>
        public double Aim;

        /// <summary>Whether it still waits for its turn.</summary>
        public bool IsOpen;

        /// <summary>Whether it is in the last conflict that the search met.</summary>
        public bool IsBlocked;

        public readonly bool IsRanked => Rank < Unranked;

        public readonly double Essential => Need - Comfort;
    }
}
