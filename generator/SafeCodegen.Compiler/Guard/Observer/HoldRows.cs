using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// A row for each chain, for as long as an input of U can act: Σ min(low·(u − kink), high·(u − kink)) ≥ need. On each piece
/// its last link ψ is either seen to be at least 0, or the row keeps ψ' ≥ −max(0, ψ at the piece's start)/h.
/// </summary>
internal sealed class HoldRows
{
    private const int ArrivalShelf = 1;

    private readonly SetFrame _frame;
    private readonly ChainPlaces _places;
    private readonly HoldNotes _notes;
    private readonly Variable _needs, _slopes, _box, _kink, _isEnclosed;
    private readonly Variable _isFirst = Variable.Parameter("isFirstPiece", Scalar.Truth);
    private readonly double _length;

    public HoldRows(SetFrame frame, PieceAdvance advance, PieceRun hold, ChainPlaces places, HoldNotes notes)
    {
        (_frame, _places, _notes, _length) = (frame, places, notes, frame.Schedule.Pieces[hold.Start].Length);
        var (module, input) = (frame.Module, frame.Ports.Input);
        (Low, High, Kink) = (module.Scratch("BoxLow", input), module.Scratch("BoxHigh", input), module.Scratch("Kink", input));
        _box = module.Scratch("EnclosedBox", module.Shape("InputRanges", input.Names, Scalar.Interval));
        (_kink, _isEnclosed) = (module.Scratch("EnclosedKink", input), module.Scratch("IsEnclosed", Scalar.Truth));
        _needs = places.Scratch("RowNeeds", Scalar.Number);
        _slopes = places.Scratch("RowSlopes", Scalar.Interval, input.Count);
        var keep = places.AddForEach("KeepRows", "Takes the piece into the row of each chain that is near.", [_isFirst], Keep);

        var code = module.Begin("EncloseHold");
        Forget(code);
        frame.Forms.Copy(code, SetFrame.FirstUnknown, frame.Shelf(ArrivalShelf), frame.KeptCount);
        code.Cells(_box).Assign([.. Low.Values.Zip(High.Values, Op.Interval)]);
        code.Cells(_kink).Assign(Kink.Values);
        for (var j = 0; j < input.Count; j++) frame.Forms.Set(code, frame.Slot(0) + j, code[_box, j].Value);
        frame.Parameters.Begin(code, frame.Ports.ParameterValues, Intervals.Of(frame.Spec.Timing.Delay));
        using (code.Loop("place", places.Count, out var place)) code[_needs, place].Value = -Op.Infinity;
        advance.Over(code, hold.Start, hold.Count, piece => code.Run(keep, Op.Same(piece, hold.Start)), hold.Count > Arrival.MostPiecesUnreduced);
        code[_isEnclosed].Value = Op.True;
        code.Return(Op.True);
        Enclose = code.Finish("Encloses the motion from X₀ under every input of U, and keeps the rows. False where it has no tube.");
    }

    /// <summary>U's corners, which the search chooses.</summary>
    public Variable Low { get; }

    public Variable High { get; }

    /// <summary>The input that the rows are taken about, at which they are tightest.</summary>
    public Variable Kink { get; }

    public Procedure Enclose { get; }

    /// <summary>−∞ where there is no row, and +∞ where no input can be proved.</summary>
    public Op NeedOf(Op place) => _needs[place];

    public Op[] SlopesOf(Op place) => Vectors.Each(InputCount, j => _slopes[(place * InputCount) + j]);

    /// <summary>Whether the rows at hand are for a box that holds this input.</summary>
    public Op Cover(IReadOnlyList<Op> input) =>
        _isEnclosed.Value & Op.All(input.Zip(_box.Values, (value, side) => (side.Low <= value) & (value <= side.High)));

    /// <summary>There are no rows at hand.</summary>
    public void Forget(Routine code) => code[_isEnclosed].Value = Op.False;

    /// <summary>With rounding counted against it.</summary>
    public Op Meets(Op place, IReadOnlyList<Op> input) =>
        IntervalLowering.Sum(SlopesOf(place).Select((slope, j) => slope * (input[j].As(Scalar.Interval) - _kink.Values[j].As(Scalar.Interval)))).Low
        >= NeedOf(place);

    /// <summary>Makes the working set X₀.</summary>
    public void Shelve(Routine code) => _frame.Forms.Copy(code, _frame.Shelf(ArrivalShelf), SetFrame.FirstUnknown, _frame.KeptCount);

    private int InputCount => _frame.Spec.Inputs.Count;

    /// <summary>Whether no link can jump or be undefined, so that the last one answers for the others.</summary>
    private static bool IsSmooth(Chain chain) => chain.Jumps.Count == 0 && chain.Links.Concat(chain.Gradient).All(GuardedChain.IsEverywhereSmooth);

    private void Keep(Routine code, Chain chain, Op place)
    {
        using var isOn = _places.IsOn(chain).IsFixed ? default : code.When(_places.IsOn(chain), "is on");
        var last = _places.Bound(code, chain, "link", chain.LastLink);
        var premisesHold = code.Name("premisesHold", _places.PremisesHold(code, chain));
        var earlier = IsSmooth(chain) ? [] : chain.Links.Take(chain.RelativeDegree - 1);
        var othersHold = code.Name("othersHold", premisesHold & Op.All(earlier.Select(link => _places.Bound(code, chain, "earlier link", link).Range.Low >= 0)));
        using var isNear = code.When(!(othersHold & (last.Range.Low >= 0) & _notes.IsFar(last.Range, _length)), "is near");
        last.Prepare(code);
        var (start, end) = (code.Let("start", last.At(code, "start hull", isEnd: false)), last.At(code, "end hull", isEnd: true));
        var isClear = code.Let("isClear", othersHold & (start.Low >= 0) & (end.Low >= 0));

        code.Remark("ψ' at the kink, all through the piece.");
        var rate = code.Let("rate", RateAtKink(code, chain).Throughout(code, "rate"));
        _notes.Note(code, chain, place, _isFirst.Value, start, rate);
        using var isNeeded = code.When(!isClear, "needs a row");
        var hasNoJump = Op.All(chain.Jumps.Select(surface => _places.Bound(code, chain, "jump", surface).Range).Select(range => (range.Low > 0) | (range.High < 0)));
        var fall = (1 - LinearBound.Rounding) * Op.Greater(start.Low, 0) / _length;
        var need = code.Let("need", (-fall - rate).High);
        var isFirstRow = code.Let("isFirstRow", Op.Same(code[_needs, place].Value, -Op.Infinity));
        code[_needs, place].Value = Op.Select(premisesHold & hasNoJump & (need < Op.Infinity), Op.Greater(need, code[_needs, place].Value), Op.Infinity);
        foreach (var (gain, j) in chain.InputGains.Select((gain, j) => (gain, j)))
        {
            var (slope, kept) = (_places.Bound(code, chain, _frame.Spec.Inputs[j].Name + " slope", gain).Range, code[_slopes, (place * InputCount) + j]);
            kept.Value = Op.Select(isFirstRow, code.Fit([slope])[0], Intervals.Hull(kept.Value, slope));
        }
    }

    /// <summary>∇ψ·f, with the barrier's own motion and whatever may drift.</summary>
    private PieceBound RateAtKink(Routine code, Chain chain)
    {
        var graph = _frame.Spec.Graph;
        var drifts = Drifts.In(chain.LastLink, _frame.Spec, chain.Barrier?.Table).ToList();
        var drifting = drifts.Select((drift, k) => graph.Derivative(chain.LastLink, drift.Symbol) * graph.Symbol("drift", SymbolRole.Auxiliary, k));
        var rate = graph.Add([graph.Dot(chain.Gradient, _frame.Design.Rates), chain.ExplicitRate, .. drifting]);
        return _places.Bound(code, chain, "rate range", rate, symbol =>
            symbol.Role == SymbolRole.Input ? _kink.Values[symbol.Index].As(Scalar.Interval) : Intervals.Symmetric(drifts[symbol.Index].Rate));
    }
}
