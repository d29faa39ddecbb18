using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>
/// What the symbols stand for in a scenario's routines, where parameters and table rows are on their paths.
/// </summary>
internal sealed class ScenarioWorld
{
    private readonly ScenarioSpec _scenario;
    private readonly Ports _ports;
    private readonly Dictionary<string, Variable> _rows = [];
    private readonly Dictionary<(string, Op), Variable> _steady = [];

    public ScenarioWorld(Spec spec, Ports ports, ScenarioTerms terms)
    {
        (_scenario, _ports, Offsets) = (spec.Scenario!, ports, new(spec, ports, Module));
        Computed = terms.Computed?.Invoke(this);
    }

    public static Variable Times { get; } = Variable.Parameter("time", Scalar.Interval);

    public static Variable Box { get; } = Variable.Parameter("state", DataType.Array(Scalar.Interval));

    public static Variable Time { get; } = Variable.Parameter("time", Scalar.Number);

    public static Variable State { get; } = Library.Reads("state");

    public static Variable Input { get; } = Library.Reads("input");

    public static Variable Unknowns { get; } = Library.Reads("unknowns");

    public static Variable Disturbances { get; } = Library.Reads("disturbances");

    public Module Module { get; } = new();

    public ScenarioOffsets Offsets { get; }

    public IComputedValues? Computed { get; }

    public static Variable Result(string name) => Variable.Parameter(name, Library.Numbers, Passing.Out);

    public static void Store(Routine code, Variable array, IEnumerable<Op> values)
    {
        var fitted = code.Fit(values);
        for (var i = 0; i < fitted.Count; i++) code[array, i].Value = fitted[i];
    }

    /// <summary>A parameter's or a column's path: an expression of time and of the row as written.</summary>
    public Expr PathOf(Symbol symbol, BarrierTable? table) => symbol.Role == SymbolRole.Parameter
        ? _scenario.Parameters[symbol.Index]
        : _scenario.Tables.FirstOrDefault(motion => motion.Table.Name == table!.Name)?.Columns[symbol.Index] ?? symbol;

    /// <summary>A column of a row, as the spec writes it.</summary>
    public Op Written(BarrierTable table, Op row, Symbol column)
    {
        var width = table.Columns.Count;
        if (!_rows.TryGetValue(table.Name, out var rows))
        {
            var identifier = _ports.Tables.FirstOrDefault(each => each.Name == table.Name)?.Identifier
                ?? Names.Pascal(table.Name);
            Op[] values = [.. table.Rows.Rows.SelectMany(each => each).Select(value => (Op)value)];
            rows = _rows[table.Name] = Module.ConstantArray("RowsOf" + identifier, values, width);
        }

        return rows[(row * Op.Index(width)) + Op.Index(column.Index)];
    }

    /// <summary>For paths.</summary>
    public Lowering OfPaths(BarrierTable? table = null, Op? row = null) =>
        new(symbol => symbol.Role == SymbolRole.Time ? Time.Value : Written(table!, row!, symbol));

    /// <summary>For paths over a span of time.</summary>
    public IntervalLowering EnclosingPaths(BarrierTable? table = null, Op? row = null) =>
        new(symbol => symbol.Role == SymbolRole.Time ? Times.Value : Written(table!, row!, symbol).As(Scalar.Interval));

    /// <summary>Holds a parameter or a column over a span of time.</summary>
    public Op Enclose(Symbol symbol, BarrierTable? table, Op? row)
    {
        var path = EnclosingPaths(table, row).Of(PathOf(symbol, table));
        return Offsets.SlotOf(symbol, table, row) is { } slot ? path + Offsets.Arrays!.Bounds[slot] : path;
    }

    /// <summary>For all else. Each symbol first gets a local of its own name.</summary>
    public IReadOnlyList<Op> Lower(Routine code, IReadOnlyList<Expr> values, BarrierTable? table = null, Op? row = null)
    {
        var paths = OfPaths(table, row);
        var lowering = new Lowering(symbol => symbol.Role switch
        {
            SymbolRole.State => State[symbol.Index],
            SymbolRole.Input => Input[symbol.Index],
            SymbolRole.Unknown => Unknowns[symbol.Index],
            SymbolRole.Disturbance => Disturbances[symbol.Index],
            SymbolRole.Parameter or SymbolRole.Column => Offsets.SlotOf(symbol, table, row) is { } slot
                ? paths.Of(PathOf(symbol, table)) + Offsets.Arrays!.Offsets[slot]
                : Unfolded(symbol, paths.Of(PathOf(symbol, table))),
            SymbolRole.Time => Time.Value,
            SymbolRole.Computed => Computed!.ValueOf(code, symbol, row),
            _ => throw new InvalidOperationException($"A scenario cannot depend on {symbol.Name}."),
        });
        var symbols = Traversal.Nodes(values).OfType<Symbol>().Where(symbol => symbol.Role != SymbolRole.Time);
        foreach (var symbol in symbols.OrderBy(symbol => (symbol.Role, symbol.Index)))
            code.Let(symbol.Name, lowering.Of(symbol));
        return [.. values.Select(lowering.Of)];
    }

    /// <summary>
    /// A parameter that stands at 0 may be a divisor in a branch that is not taken, which must not be folded.
    /// </summary>
    private Op Unfolded(Symbol symbol, Op value)
    {
        if (value.Kind != OpKind.Constant) return value;
        var key = (symbol.Name, value);
        if (!_steady.TryGetValue(key, out var array))
            array = _steady[key] = Module.ConstantArray($"ValueOf {symbol.Name}", [value], rowLength: 1);
        return array[0];
    }
}
