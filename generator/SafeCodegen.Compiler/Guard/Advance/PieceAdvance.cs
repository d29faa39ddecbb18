using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Moves the working set over one piece of the schedule: a tube, a linear bound on f in it, and a linear step.</summary>
internal sealed class PieceAdvance
{
    private readonly SetFrame _frame;
    private readonly LinearPlant _plant;
    private readonly TubeGuess _guess;
    private readonly Variable _piece = Variable.Parameter("piece", Scalar.Index);
    private readonly Op _length, _slack, _newest, _oldest;

    /// <param name="rates">f, in the coordinates of the working set.</param>
    public PieceAdvance(SetFrame frame, IReadOnlyList<Expr> rates)
    {
        _frame = frame;
        _plant = new(frame, rates);
        _guess = new(frame, _plant);
        _length = ByPiece("PieceLengths", piece => piece.Length);
        _slack = ByPiece("PieceSlacks", piece => piece.IsUncertain ? piece.Length / 2 : 0);
        _newest = ByPiece("NewestSlots", piece => Op.Index(piece.Newest));
        _oldest = ByPiece("OldestSlots", piece => Op.Index(piece.Oldest));
        Enclose = AddEnclose(new ActingInputs(frame).Add(), AddFindTube(), new LinearStep(frame, _plant).Add());
        Finish = AddFinish();
    }

    /// <summary>(piece), giving whether there is a tube. It then leaves the tube, the sag and the next states.</summary>
    public Procedure Enclose { get; }

    /// <summary>(piece): makes the next states the working ones.</summary>
    public Procedure Finish { get; }

    /// <summary>Call it for a working set that does not follow on from the last, so that no step depends on old scratch.</summary>
    public void Begin(Routine code) => _guess.Forget(code);

    /// <summary>Moves the set over a run of pieces, and leaves the routine with false where one has no tube.</summary>
    /// <param name="duringPiece">What to do while both of a piece's ends are at hand, given its index.</param>
    /// <param name="reduces">Whether the errors get symbols after each piece.</param>
    public void Over(Routine code, Op start, Op count, Action<Op>? duringPiece = null, bool reduces = false)
    {
        if (count.Is(0)) return;
        Op turn = Op.Index(0);
        using var loop = count.Is(1) ? default : code.Loop("piece", count, out turn);
        var piece = start.As(Scalar.Index) + turn;
        using (code.Briefly(!code.Call(Enclose, piece))) code.Return(Op.False);
        duringPiece?.Invoke(piece);
        code.Run(Finish, piece);
        if (reduces) _frame.Reduce(code);
    }

    private Op ByPiece(string name, Func<Piece, Op> valueOf)
    {
        const int PerLine = 8;
        var values = _frame.Schedule.Pieces.Select(valueOf).ToList();
        return values.Distinct().Count() == 1 ? values[0] : _frame.Module.ConstantArray(name, values, PerLine)[_piece.Value];
    }

    private Procedure AddEnclose(Procedure setInputs, Procedure findTube, Procedure step)
    {
        var code = _frame.Module.Begin("EnclosePiece", _piece);
        var length = code.Let("length", _length);
        _frame.Parameters.Cover(code, length);
        code.Cells(_frame.Start).Assign(_frame.StateRanges(code));
        foreach (var (unknown, k) in _frame.Design.Learned.Select((unknown, k) => (unknown, k)))
        {
            var range = _frame.Forms.Range(code, unknown.Name, _frame.FormOf(unknown.Symbol));
            var drift = unknown.Drift * length;
            code[_frame.HeldRanges, k].Value =
                drift.Is(0) ? range : Intervals.Intersect(range + Intervals.Symmetric(drift), Intervals.Of(unknown.Range));
            code[_frame.HeldWobbles, k].Value = drift;
        }

        var acting = code.Call("acting", setInputs, _newest, _oldest);
        using (code.Briefly(!code.Call(findTube, length))) code.Return(Op.False);
        code.Run(step, length - _slack, _slack, acting);
        code.Return(Op.True);
        return code.Finish("Encloses the motion over a piece of time. False where no tube was found.");
    }

    private Procedure AddFindTube()
    {
        var length = Variable.Parameter("length", Scalar.Number);
        var code = _frame.Module.Begin("FindPieceTube", length);
        using (code.Loop("attempt", TubeGuess.Attempts, out var attempt))
        {
            _guess.Make(code, length.Value, attempt);
            code.Run(_plant.Linearise);
            code.Remark("No motion can be the first to leave a box that holds all that its own rates can reach.");
            var (tube, rates) = (code.Cells(_frame.Tube).Values(), code.Cells(_plant.RateRanges).Values());
            var reach = code.LetAll(
                _frame.StateBox.Locals("reach"), _frame.Start.Values.Select((start, i) => Op.Call(Intrinsic.Sweep, start, length.Value, rates[i])));
            var isInside = reach.Select((range, i) =>
                Intervals.IsFilled(rates[i]) & Intervals.IsFilled(range)
                & (_plant.FeedsBack[i] ? (tube[i].Low < range.Low) & (range.High < tube[i].High) : Op.True));
            using (code.When(Op.All(isInside), "holds"))
            {
                code.Cells(_frame.Tube).Assign(reach);
                code.Return(Op.True);
            }
        }

        _guess.Forget(code);
        code.Return(Op.False);
        return code.Finish("Finds a box that holds every state of the piece, and a linear bound on f in it.");
    }

    private Procedure AddFinish()
    {
        var (code, forms) = (_frame.Module.Begin("FinishPiece", _piece), _frame.Forms);
        forms.Swap(code, _frame.FirstState, _frame.FirstNext, _frame.Spec.States.Count);
        foreach (var unknown in _frame.Design.Learned.Where(unknown => unknown.Drift > 0))
            forms.Widen(code, _frame.FormOf(unknown.Symbol), unknown.Drift * _length, Intervals.Of(unknown.Range));
        foreach (var state in _frame.Design.Assumed)
        {
            code.Remark($"No input reaches {state.Name}, which is taken to stay within its range.");
            var range = forms.Range(code, state.Name, _frame.FormOf(state.Symbol));
            var cut = code.Let(state.Name + " cut", Intervals.Intersect(range, Intervals.Of(state.Range)));
            using (code.When(Intervals.IsFilled(cut) & ((range.Low < cut.Low) | (cut.High < range.High)), "is cut"))
                forms.Set(code, _frame.FormOf(state.Symbol), cut);
        }

        _frame.Parameters.Pass(code, IntervalLowering.Between(_length - (2 * _slack), _length));
        return code.Finish("Moves on to the end of the piece.");
    }
}
