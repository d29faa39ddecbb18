using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>f over a box of states, unknowns and inputs, as linear bounds that a routine leaves in scratch.</summary>
internal sealed class LinearPlant
{
    private readonly Variable _states, _held;

    public LinearPlant(SetFrame frame, IReadOnlyList<Expr> rates)
    {
        var (module, spec) = (frame.Module, frame.Spec);
        _states = module.Scratch("ModelStates", frame.StateBox);
        _held = module.Scratch("ModelHeld", frame.HeldRanges.Type);
        var code = module.Begin("Linearise");
        code.Cells(_states).Assign(frame.Tube.Values);
        code.Cells(_held).Assign(frame.HeldRanges.Values);

        var lowering = new LinearLowering(
            code,
            symbol => SideOf(symbol, frame.Tube, frame.HeldRanges) is { } side ? LinearBound.Of(side) : null,
            symbol => frame.PlainRange(symbol));
        foreach (var state in spec.States)
        {
            code.NameAsInSpec(state.Name, frame.Tube.Values[state.Symbol.Index]);
            lowering.Name(rates[state.Symbol.Index], state.Name + " rate");
        }

        foreach (var let in spec.Lets) lowering.Name(spec.Plant.Settle(let.Value), let.Name);
        var bounds = rates.Select(rate => lowering.Of(rate).Cut()).ToList();
        var values = module.Scratch("RateValues", frame.Ports.State);
        var errors = module.Scratch("RateErrors", frame.Ports.State);
        var ranges = module.Scratch("RateRanges", frame.StateBox);
        var varying = bounds.SelectMany(bound => bound.Slopes).Select(slope => slope.Value).Where(value => value.Kind != OpKind.Constant).Distinct().ToList();
        var slopes = module.Scratch("RateSlopes", DataType.Array(Scalar.Number, Math.Max(1, varying.Count)));

        code.Fit([.. bounds.SelectMany(bound => new[] { bound.Value, bound.Error, bound.Range }), .. varying]);
        code.Cells(values).Assign([.. bounds.Select(bound => bound.Value)]);
        code.Cells(errors).Assign([.. bounds.Select(bound => bound.Error)]);
        code.Cells(ranges).Assign([.. bounds.Select(bound => bound.Range)]);
        for (var k = 0; k < varying.Count; k++) code[slopes, k].Value = varying[k];
        Linearise = code.Finish("Bounds f by a linear function, over the piece's tube, unknowns and inputs.", Hints.KeepApart);

        Sides = [.. spec.States.Select(state => SideOf(state.Symbol, _states, _held)!)];
        Rates = [.. bounds.Select((bound, i) => new LinearBound(
            values.Values[i],
            [.. bound.Slopes.Where(slope => !slope.Value.Is(0)).Select(slope => new LinearSlope(
                SideOf(slope.Side.Symbol, _states, _held)!,
                slope.Value.Kind == OpKind.Constant ? slope.Value : slopes[varying.IndexOf(slope.Value)]))],
            errors.Values[i],
            ranges.Values[i]))];
        var used = new HashSet<Expr>(Traversal.Nodes(rates));
        FeedsBack = [.. spec.States.Select(state => used.Contains(state.Symbol))];
        RateRanges = ranges;

        BoxSide? SideOf(Symbol symbol, Variable states, Variable held) =>
            symbol.Role == SymbolRole.State ? new(symbol, states.Values[symbol.Index])
            : frame.PlaceOf(symbol) is >= 0 and var place ? new(symbol, held.Values[place])
            : null;
    }

    public Procedure Linearise { get; }

    /// <summary>What it left, for a routine that does not call it.</summary>
    public IReadOnlyList<LinearBound> Rates { get; }

    /// <summary>The states' part of the box that they hold in.</summary>
    public IReadOnlyList<BoxSide> Sides { get; }

    public Variable RateRanges { get; }

    /// <summary>By state, whether f depends on it. The bounds hold whatever the others are.</summary>
    public IReadOnlyList<bool> FeedsBack { get; }
}
