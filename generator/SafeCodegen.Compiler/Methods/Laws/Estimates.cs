using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A vector of estimates and its set, as one routine sees them. What is known, and bounds that never move, are constants.</summary>
internal sealed class Estimates
{
    private readonly Routine _code;
    private readonly Variable _kept;
    private readonly Cell[] _cells;
    private readonly bool[] _isKnown;
    private readonly ThetaSet? _set;
    private readonly bool _boxShrinks;

    private Estimates(Routine code, ControllerModel model, IReadOnlyList<EstimateSpec> specs, Variable kept, Variable low, Variable high, ThetaSet? set)
    {
        (_code, _kept, _cells, _set, _boxShrinks) = (code, kept, code.Cells(kept), set, model.UsesSmid);
        _isKnown = [.. specs.Select(spec => spec.Range.Width == 0)];
        Low = [.. code.Cells(low).Select((cell, i) => _boxShrinks && !_isKnown[i] ? cell.Value : specs[i].Range.Low)];
        High = [.. code.Cells(high).Select((cell, i) => _boxShrinks && !_isKnown[i] ? cell.Value : specs[i].Range.High)];
        Values = [.. _cells.Select((cell, i) => _isKnown[i] ? Low[i] : cell.Value)];
    }

    public IReadOnlyList<Op> Values { get; }

    public IReadOnlyList<Op> Low { get; }

    public IReadOnlyList<Op> High { get; }

    /// <summary>Of the box.</summary>
    public Op DiameterSquared => Op.Dot(High.Minus(Low), High.Minus(Low));

    public static Estimates OfTheta(Routine code, ControllerModel model, Memory memory, Variable kept) =>
        new(code, model, model.Spec.Matched.Theta, kept, memory.ThetaLow, memory.ThetaHigh, memory.ThetaSet);

    public static Estimates OfLambda(Routine code, ControllerModel model, Memory memory, Variable kept) =>
        new(code, model, model.Spec.Matched.Lambda, kept, memory.LambdaLow, memory.LambdaHigh, set: null);

    /// <summary>The largest direction·value over the set. For a set cut by SMID's box it is an upper bound: the lesser of the two supports.</summary>
    public Op Support(IReadOnlyList<Op> direction)
    {
        var overBox = Op.Sum(direction.Select((along, i) => Op.Greater(along * Low[i], along * High[i])));
        if (_set is null) return overBox;
        var overSet = _set.Support(_code, direction);
        return _boxShrinks ? Op.Lesser(overBox, overSet) : overSet;
    }

    /// <summary>Computes the next estimates, and returns what stores them. Storing waits until the step is known to be finite.</summary>
    public Action Move(IReadOnlyList<Op> change, string suffix)
    {
        var moved = Values.Plus(change).Select((value, i) => _isKnown[i] ? Values[i] : _set is not null && !_boxShrinks ? value : Op.Clamp(value, Low[i], High[i]));
        var next = _code.LetAll(_kept.Type.Shape!.Locals(suffix), moved);
        return () =>
        {
            foreach (var i in Enumerable.Range(0, next.Length).Where(i => !_isKnown[i])) _cells[i].Value = next[i];
            _set?.Project(_code, _kept);
        };
    }
}
