using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What the guard's routines share: their boxes, and the way from an expression to its enclosure.</summary>
internal sealed class GuardFrame
{
    private const string PartName = "part";

    private readonly Dictionary<int, int> _columnOfConstant = [];
    private readonly Variable? _cellTable;

    public GuardFrame(ControllerFrame controller, GuardDesign design)
    {
        (Controller, Design) = (controller, design);
        var coordinates = design.Plant.Coordinates.Select(symbol => symbol.Name).ToList();
        Box = Module.Shape("StateBox", coordinates, Scalar.Interval);
        InputBox = Module.Shape("InputBox", Ports.Input.Names, Scalar.Interval);
        var isJustState = coordinates.Count == Ports.State.Count;
        Point = isJustState ? Ports.State : Module.Shape("PlantPoint", coordinates, Scalar.Number);
        Start = Module.Scratch("Start", Box);
        Tube = Module.Scratch("Tube", Box);
        Inputs = Module.Scratch("Inputs", InputBox);
        var initial = design.Spec.Inputs.Select(input => (Op)input.Initial);
        LastInput = Module.State("AppliedInput", Ports.Input, "u⁻: what the guard returned last.", initial);
        var entryCount = design.Cells.Count * design.Plant.Entries.Count;
        if (entryCount > 0) Entries = Module.Scratch("PlantEntries", DataType.Array(Scalar.Interval, entryCount));

        var constants = design.ConstantRanges;
        var varying = Enumerable.Range(0, constants.Count).Where(k => constants[k].Count > 1).ToList();
        if (varying.Count == 0) return;
        foreach (var k in varying) _columnOfConstant[k] = _columnOfConstant.Count;
        var cells = Enumerable.Range(0, design.Cells.Count);
        var ranges = cells.SelectMany(cell => varying.Select(k => constants[k][cell]));
        _cellTable = Module.ConstantArray("CellConstants", [.. ranges.Select(TableLiteral)], rowLength: 2);
    }

    public ControllerFrame Controller { get; }

    public GuardDesign Design { get; }

    public Spec Spec => Design.Spec;

    public Module Module => Controller.Module;

    public Ports Ports => Controller.Ports;

    /// <summary>An interval for each coordinate.</summary>
    public StructShape Box { get; }

    public StructShape InputBox { get; }

    /// <summary>A number for each coordinate.</summary>
    public StructShape Point { get; }

    /// <summary>X₀.</summary>
    public Variable Start { get; }

    /// <summary>X.</summary>
    public Variable Tube { get; }

    /// <summary>U.</summary>
    public Variable Inputs { get; }

    public Variable LastInput { get; }

    /// <summary>The plant's costly entries over the tube, cell by cell. Null where it has none.</summary>
    public Variable? Entries { get; }

    /// <summary>Each coordinate as it is given to this step.</summary>
    public Op[] Measurement => [.. Design.Plant.Coordinates.Select(Controller.Lowering.Of)];

    /// <summary>In a module of its own, for routines that only the build runs.</summary>
    public static GuardFrame Alone(GuardDesign design) =>
        new(new(design.Spec, [.. design.Chains.Select(chain => chain.Chain)], outputs: [], theta: []), design);

    /// <summary>Every value on the way from a start at a rate, while the input is held.</summary>
    public Op Sweep(Op start, Op rate) => Op.Call(Intrinsic.Sweep, start, Design.Timing.Hold, rate);

    /// <summary>Where a parameter or a column of the current row can be during the sample.</summary>
    public Op TubeOfParameter(Symbol symbol, GuardedChain chain)
    {
        var start = IntervalLowering.Near(Controller.LoweringOf(Controller.TableOf(chain.Chain)).Of(symbol));
        var rate = Design.Plant.RateOf(symbol, chain.Table);
        return rate is null ? start : Sweep(start, TubeOfParameter(rate, chain));
    }

    /// <summary>Encloses expressions for every plant: the hull over the cells of Θ.</summary>
    /// <param name="rangeOf">The interval of each symbol that is no stand-in.</param>
    public IReadOnlyList<Op> Enclose(
        Routine code, IEnumerable<string> names, IReadOnlyList<Expr> values, Func<Symbol, Op> rangeOf)
    {
        var varies = values.Select(Design.VariesByCell).ToList();
        var steady = code.Fit(values.Select((value, i) => varies[i] ? 0 : Lowering(rangeOf, Op.Index(0)).Of(value)));
        if (!varies.Contains(true)) return steady;

        var empty = Op.Interval(Op.Infinity, -Op.Infinity);
        var hulls = names.Select((name, i) => varies[i] ? code.Declare(name, empty) : null).ToList();
        InEachCell(code, [.. values.Where((_, i) => varies[i])], rangeOf, (_, ranges) =>
        {
            foreach (var (hull, range) in hulls.OfType<Cell>().Zip(ranges, (hull, range) => (hull, range)))
                hull.Value = Op.Call(Intrinsic.Hull, hull.Value, range);
        });
        return [.. hulls.Select((hull, i) => hull?.Value ?? steady[i])];
    }

    /// <summary>
    /// Gives each cell's enclosures to an action, in a loop if there are several. What no cell changes is computed
    /// before it.
    /// </summary>
    public void InEachCell(
        Routine code, IReadOnlyList<Expr> values, Func<Symbol, Op> rangeOf, Action<Op, IReadOnlyList<Op>> use)
    {
        var outside = Lowering(rangeOf, Op.Index(0));
        if (Design.Cells.Count == 1)
        {
            use(Op.Index(0), code.Fit(values.Select(outside.Of)));
            return;
        }

        var parts = new List<Expr>();
        var folder = new PartFolder(symbol => !Design.VariesByCell(symbol), part =>
        {
            if (part is Symbol) return part;
            parts.Add(part);
            return part.Graph.Symbol(PartName, SymbolRole.Auxiliary, parts.Count - 1);
        });
        var folded = values.Select(folder.Of).ToList();
        var ranges = code.LetAll(parts.Select(NameOf), parts.Select(outside.Of));
        using var loop = code.Loop("cell", Design.Cells.Count, out var cell);
        var inside = Lowering(symbol => IsStandIn(symbol, PartName) ? ranges[symbol.Index] : rangeOf(symbol), cell);
        use(cell, code.Fit(folded.Select(inside.Of)));
    }

    /// <summary>
    /// Encloses expressions that hold no entry over all of Θ at once, which is looser than cell by cell.
    /// </summary>
    public IReadOnlyList<Op> EncloseUncut(Routine code, IReadOnlyList<Expr> values, Func<Symbol, Op> rangeOf)
    {
        var inCell = Lowering(rangeOf, Op.Index(0));
        var whole = new IntervalLowering(symbol => IsStandIn(symbol, GuardedPlant.ConstantName)
            ? IntervalLowering.Literal(Design.ConstantRanges[symbol.Index].Aggregate(Interval.Hull))
            : inCell.Of(symbol));
        return code.Fit(values.Select(whole.Of));
    }

    private static bool IsStandIn(Symbol symbol, string name) =>
        symbol.Role == SymbolRole.Auxiliary && symbol.Name == name;

    private static string NameOf(Expr part)
    {
        var symbols = part.Symbols()
            .Where(symbol => symbol.Role != SymbolRole.Auxiliary)
            .Take(2)
            .Select(symbol => symbol.Name);
        return string.Join(" ", symbols.Prepend(part is Call call ? call.Function.ToString() : "partOf"));
    }

    /// <summary>
    /// A table needs no call to fill it, so its ends are moved outwards here, by more than a float rounds.
    /// </summary>
    private static Op TableLiteral(Interval range)
    {
        const double floatRounding = 2e-7;
        var slack = (floatRounding * range.Magnitude) + FloatRange.Tiny;
        var literal = IntervalLowering.Literal(range + new Interval(-slack, slack));
        return Op.Interval(literal.Operands[0], literal.Operands[1]);
    }

    private IntervalLowering Lowering(Func<Symbol, Op> rangeOf, Op cell) => new(symbol =>
    {
        if (symbol == Design.Plant.Undefined) return IntervalLowering.Unknown;
        if (IsStandIn(symbol, GuardedPlant.EntryName))
            return Entries![(cell * Design.Plant.Entries.Count) + symbol.Index];
        if (!IsStandIn(symbol, GuardedPlant.ConstantName)) return rangeOf(symbol);
        return _columnOfConstant.TryGetValue(symbol.Index, out var column)
            ? _cellTable![(cell * _columnOfConstant.Count) + column]
            : IntervalLowering.Literal(Design.ConstantRanges[symbol.Index][0]);
    });
}
