using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>What every method's program starts from: the ports, an empty module, and the spec's symbols as values.</summary>
internal class ControllerFrame
{
    private readonly Spec _spec;
    private readonly Dictionary<string, Table> _fixedTables = [];
    private readonly Dictionary<string, Lowering> _rowLowerings = [];

    /// <param name="boundsEveryColumn">Whether a column that declares no range is held to that of its rows as written.</param>
    public ControllerFrame(
        Spec spec, IReadOnlyList<Chain> chains, IEnumerable<string> outputs, IEnumerable<string> theta, bool boundsEveryColumn = false)
    {
        _spec = spec;
        var identifiers = new NameScope([]);
        var tables = spec.Barriers.Select(barrier => barrier.Table).OfType<BarrierTable>().Distinct();
        Ports = new(
            spec.States.Select(state => state.Name), spec.Inputs.Select(input => input.Name), outputs, theta,
            Chain.OnePerMargin(chains).Select(chain => chain.Margin.Name),
            [.. spec.Parameters.Select(parameter =>
                new DeclaredParameter(parameter.Name, parameter.Value, BoundsOf(parameter.Range)))])
        {
            BarrierCount = spec.Barriers.Count,
            Tables = [.. tables.Select(table => Describe(table, identifiers.Take(Names.Pascal(table.Name)), boundsEveryColumn))],
        };
        X = Ports.StateIn.Values;
        Lowering = LoweringAt(X);
    }

    public Ports Ports { get; }

    public Module Module { get; } = new();

    /// <summary>The fields of a routine's <see cref="Ports.StateIn"/>.</summary>
    public IReadOnlyList<Op> X { get; }

    /// <summary>At <see cref="X"/> and the run-time parameters.</summary>
    public Lowering Lowering { get; }

    /// <summary>Null where the method's rows take the measurements as they are.</summary>
    public StateSmoother? Smoother { get; protected init; }

    /// <summary>The state that the method's rows see.</summary>
    public Variable Seen => Smoother?.State ?? Ports.StateIn;

    public NamedConstant SampleTime => new(nameof(SampleTime), _spec.SampleTime.Value, "Δt: step once every this many seconds.");

    public static Bounds BoundsOf(ValueRange range) => new(range.Low, range.High);

    public Table? TableOf(Chain chain) => TableFor(chain.Barrier?.Table);

    public Table? TableFor(BarrierTable? written) => written switch
    {
        null => null,
        { IsFixed: false, Name: var name } => Ports.Tables.First(table => table.Name == name),
        var folded => _fixedTables.TryGetValue(folded.Name, out var known)
            ? known
            : _fixedTables[folded.Name] = new(folded.Name, folded.Columns.Select(column => column.Symbol.Name), folded.Rows.Rows, Module),
    };

    /// <summary>As <see cref="Lowering"/>, and at the current row of the table, if any.</summary>
    public Lowering LoweringOf(Table? table) =>
        table is null ? Lowering
        : _rowLowerings.TryGetValue(table.Name, out var known) ? known
        : _rowLowerings[table.Name] = LoweringAt(X, table);

    /// <param name="others">The value of a symbol that is no state, parameter or column.</param>
    public Lowering LoweringAt(IReadOnlyList<Op> state, Table? table = null, Func<Symbol, Op>? others = null)
    {
        var parameters = Ports.ParameterValues.Values;
        return new(symbol => symbol.Role switch
        {
            SymbolRole.State => state[symbol.Index],
            SymbolRole.Parameter => parameters[symbol.Index],
            SymbolRole.Column => table!.Columns[symbol.Index][Table.Row.Value],
            _ => others?.Invoke(symbol) ?? throw new InvalidOperationException($"A controller cannot depend on {symbol.Name}."),
        });
    }

    /// <summary>Gives locals the names of the spec's states and <c>let</c>s.</summary>
    public void NameSpecValues(Routine code)
    {
        for (var i = 0; i < X.Count; i++) code.Let(Ports.State.Names[i], code.NameAsInSpec(Ports.State.Names[i], X[i]));
        foreach (var let in _spec.Lets)
        {
            var isKnown = let.Value.Symbols().All(symbol => symbol.Role is SymbolRole.State or SymbolRole.Parameter);
            if (isKnown) code.NameAsInSpec(let.Name, Lowering.Of(let.Value));
        }
    }

    /// <summary>A loop over a table's rows, in which locals have the names of its columns.</summary>
    public static Closer EachRow(Routine code, Table table)
    {
        for (var i = 0; i < table.Columns.Count; i++) code.NameAsInSpec(table.Shape.Names[i], table.Columns[i][Table.Row.Value]);
        return code.EachRow(table);
    }

    private static Table Describe(BarrierTable table, string identifier, bool boundsEveryColumn)
    {
        var open = new Bounds(double.NegativeInfinity, double.PositiveInfinity);
        var ranges = table.Columns.Select(column => column.RangeIsDeclared || boundsEveryColumn ? BoundsOf(column.Range) : open);
        return new(table.Name, identifier, table.Columns.Select(column => column.Symbol.Name), [.. ranges], table.Rows.Rows);
    }
}
