using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Estimates and their set, as one routine sees them. What is known, and bounds that never move, are constants.</summary>
internal sealed class Estimates
{
    private readonly Routine _code;
    private readonly Variable _variable;
    private readonly bool[] _isKnown;
    private readonly ThetaSet? _set;
    private readonly bool _boxShrinks;

    /// <param name="set">Null where the set is just the box.</param>
    public Estimates(Routine code, IReadOnlyList<EstimateSpec> specs, Estimate kept, bool boxShrinks, ThetaSet? set)
    {
        (_code, _variable, _set, _boxShrinks) = (code, kept.Value, set, boxShrinks);
        _isKnown = [.. specs.Select(spec => spec.Range.Width == 0)];
        Low = [.. code.Cells(kept.Low).Select((cell, i) => boxShrinks && !_isKnown[i] ? cell.Value : specs[i].Range.Low)];
        High = [.. code.Cells(kept.High).Select((cell, i) => boxShrinks && !_isKnown[i] ? cell.Value : specs[i].Range.High)];
        Values = [.. code.Cells(kept.Value).Select((cell, i) => _isKnown[i] ? Low[i] : cell.Value)];
    }

    public IReadOnlyList<Op> Values { get; }

    public IReadOnlyList<Op> Low { get; }

    public IReadOnlyList<Op> High { get; }

    /// <summary>Of the box.</summary>
    public Op DiameterSquared => Op.Dot(High.Minus(Low), High.Minus(Low));

    /// <summary>The largest direction·value over the set. For a set that SMID's box cuts, the lesser of the two is a bound.</summary>
    public Op Support(IReadOnlyList<Op> direction)
    {
        var overBox = Op.Sum(direction.Select((along, i) => Op.Greater(along * Low[i], along * High[i])));
        if (_set is null) return overBox;
        var overSet = _set.Support(_code, direction);
        return _boxShrinks ? Op.Lesser(overBox, overSet) : overSet;
    }

    /// <summary>Computes the next estimates, and returns what stores them, to be run when the old ones are no longer needed.</summary>
    public Action Move(IReadOnlyList<Op> change, string suffix)
    {
        var setAloneConfines = _set is not null && !_boxShrinks;
        var moved = Values.Plus(change).Select((value, i) =>
            _isKnown[i] ? Values[i] : setAloneConfines ? value : Op.Clamp(value, Low[i], High[i]));
        var next = _code.LetAll(_variable.Type.Shape!.Locals(suffix), moved);
        return () =>
        {
            var cells = _code.Cells(_variable);
            foreach (var i in Enumerable.Range(0, next.Length).Where(i => !_isKnown[i])) cells[i].Value = next[i];
            _set?.Project(_code, _variable);
        };
    }

    /// <summary>Moves the estimates into their set.</summary>
    public void Confine() => Move([.. Values.Select(_ => (Op)0)], "confined")();
}
