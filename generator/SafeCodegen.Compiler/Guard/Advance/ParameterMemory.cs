using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The parameters and rows that a proof was made with, and whether they have since moved as it allowed for.</summary>
internal sealed class ParameterMemory
{
    private readonly SetFrame _frame;
    private readonly Variable? _parameters;

    /// <summary>An array for each column, and last the floors.</summary>
    private readonly Dictionary<BarrierTable, Variable[]> _tables = [];

    /// <param name="name">What the proof is called.</param>
    public ParameterMemory(SetFrame frame, string name)
    {
        _frame = frame;
        var (module, summary) = (frame.Module, $"As the {name} had them.");
        if (frame.Spec.Parameters.Count > 0) _parameters = module.State(name + " Parameters", frame.Ports.Parameters, summary);
        foreach (var written in frame.Spec.Barriers.Select(barrier => barrier.Table).OfType<BarrierTable>().Distinct())
        {
            var table = frame.Controller.TableFor(written)!;
            var column = DataType.Array(Scalar.Number, table.PaddedCount);
            _tables[written] = [.. table.Shape.Names.Append("floors").Select(title => module.State($"{name} {table.Identifier} {title}", column, summary))];
        }
    }

    public IEnumerable<BarrierTable> Tables => _tables.Keys;

    public void Remember(Routine code)
    {
        if (_parameters is not null) code.Cells(_parameters).Assign(_frame.Ports.ParameterValues.Values);
        foreach (var written in Tables)
        {
            var table = _frame.Controller.TableFor(written)!;
            using var rows = code.EachRow(table);
            code.Cells(_tables[written], Table.Row.Value).Assign([.. table.Columns.Append(table.Floors).Select(column => column[Table.Row.Value])]);
        }
    }

    /// <summary>
    /// Whether these, and their rates, are where they could be after some ticks. With a table, that is for its current
    /// row, which must have been on. For a routine that does not <see cref="Remember"/>.
    /// </summary>
    public Op Agrees(IEnumerable<Symbol> symbols, BarrierTable? table, Op ticks)
    {
        var paths = _frame.Parameters;
        var watched = symbols.Where(symbol => symbol.Role is SymbolRole.Parameter or SymbolRole.Column)
            .SelectMany(symbol => paths.WithRates(symbol, table)).Distinct();
        var floors = table is { IsFixed: false } ? _tables[table].Last() : null;
        return Op.All(watched.Where(symbol => floors is not null || symbol.Role == SymbolRole.Parameter)
            .Select(symbol => Intervals.Meet(After(ticks, symbol, table), paths.Now(symbol, table)))
            .Append(floors is null ? Op.True : floors[Table.Row.Value] < 0));
    }

    /// <summary>Where a remembered value can be after some ticks.</summary>
    /// <param name="start">An interval that held it, if more was known than its given value.</param>
    public Op After(Op ticks, Symbol symbol, BarrierTable? table, Op? start = null)
    {
        var (period, jitter) = (_frame.Spec.SampleTime.Value, _frame.Spec.Timing.Jitter);
        var elapsed = ticks.As(Scalar.Number) * IntervalLowering.Between(period - jitter, period + jitter);
        return _frame.Parameters.After(elapsed, symbol, table, Earlier, start);

        Op Earlier(Symbol each) => each.Role == SymbolRole.Parameter
            ? _parameters!.Values[each.Index]
            : _tables[table!][each.Index][Table.Row.Value];
    }

    /// <summary>A row that comes back may stand for something else, however near to its old place it is.</summary>
    public void ForgetRowsThatAreOff(Routine code)
    {
        foreach (var written in Tables)
        {
            var table = _frame.Controller.TableFor(written)!;
            using var rows = code.EachRow(table);
            var floor = code[_tables[written].Last(), Table.Row.Value];
            floor.Value = Op.Greater(floor.Value, table.Floors[Table.Row.Value]);
        }
    }
}
