using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// An expression all through the piece that has just been enclosed. The states keep near the line between the piece's
/// ends, so a linear bound is least at one of those ends, but for the sag.
/// </summary>
internal sealed class PieceBound
{
    private readonly SetFrame _frame;
    private readonly LinearBound _bound;

    /// <param name="others">The interval of each input and stand-in, if the expression holds any.</param>
    public PieceBound(Routine code, SetFrame frame, string name, Expr value, BarrierTable? table, Func<Symbol, Op>? others = null)
    {
        _frame = frame;
        var lowering = new LinearLowering(
            code,
            symbol => symbol.Role switch
            {
                SymbolRole.State => LinearBound.Of(new(symbol, code.NameAsInSpec(symbol.Name, frame.Tube.Values[symbol.Index]))),
                SymbolRole.Unknown => LinearBound.Of(new(symbol, frame.HeldRanges.Values[frame.PlaceOf(symbol)])),
                _ => null,
            },
            symbol => symbol.Role is SymbolRole.Input or SymbolRole.Auxiliary ? others!(symbol) : frame.PlainRange(symbol, table));
        value = frame.Spec.Plant.Settle(value);
        lowering.Name(value, name);
        _bound = lowering.Of(value);
        var sag = Op.Sum(_bound.Slopes.Select(slope => Op.Abs(slope.Value) * (slope.Side.Symbol is { Role: SymbolRole.State } state
            ? frame.Sag.Values[state.Index]
            : frame.HeldWobbles.Values[frame.PlaceOf(slope.Side.Symbol)])));
        Range = code.Name(name, _bound.Range);
        Error = code.Name(name + " slack", (1 + LinearBound.Rounding) * (_bound.Error + sag));
    }

    /// <summary>By interval arithmetic over the tube, which needs no pass over the symbols.</summary>
    public Op Range { get; }

    public Op Value => _bound.Value;

    public Op Error { get; }

    public IReadOnlyList<LinearSlope> Slopes => _bound.Slopes;

    /// <summary>Computes here what both ends need.</summary>
    public void Prepare(Routine code)
    {
        var shared = code.Fit([Value, Error, .. Slopes.SelectMany(slope => new[] { slope.Value, slope.Side.Middle })]);
        foreach (var value in shared.Where(value => !value.IsLeaf)) code.Let("", value);
    }

    /// <summary>Starts the sum that, with <see cref="Value"/> and <see cref="Error"/>, bounds it at one end.</summary>
    public void SumAt(Routine code, bool isEnd) => _frame.Forms.Sum(code, _bound.Terms(symbol =>
        isEnd && symbol.Role == SymbolRole.State ? Op.Index(_frame.FirstNext + symbol.Index) : _frame.FormOf(symbol)));

    /// <summary>Holds it at one end of the piece.</summary>
    public Op At(Routine code, string name, bool isEnd)
    {
        SumAt(code, isEnd);
        return Intervals.Intersect(_frame.Forms.Hull(code, name, Value, Error), Range);
    }

    /// <summary>Holds it all through the piece.</summary>
    public Op Throughout(Routine code, string name)
    {
        Prepare(code);
        SumAt(code, isEnd: false);
        var start = _frame.Forms.Hull(code, name + " start", Value, Error);
        SumAt(code, isEnd: true);
        return Intervals.Intersect(Intervals.Hull(start, _frame.Forms.Hull(code, name + " end", Value, Error)), Range);
    }
}
