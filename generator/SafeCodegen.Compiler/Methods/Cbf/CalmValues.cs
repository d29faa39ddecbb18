using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// The parameters and columns that have an <c>error</c>, as the rows see them. Each goes on at its rate, and is never further
/// from its reading than that error, so noise stays out of the input and motion does not lag. No proof rests on them.
/// </summary>
internal sealed class CalmValues
{
    /// <summary>The share of the way to its reading that a value goes in a step.</summary>
    private const double Pull = 0.02;

    /// <summary>In errors. A value that is further from its reading has jumped.</summary>
    private const double Jump = 3;

    private readonly ControllerFrame _frame;
    private readonly List<(Table? Table, Symbol Symbol, Symbol? Rate, double Error, Variable Kept)> _values = [];

    public CalmValues(ControllerFrame frame, Spec spec)
    {
        _frame = frame;
        if (spec.Backup is not null) return;
        foreach (var parameter in spec.Parameters) Add(null, parameter.Symbol, parameter.Rate, parameter.Error);
        foreach (var written in spec.Barriers.Select(barrier => barrier.Table).OfType<BarrierTable>().Distinct())
        {
            foreach (var column in written.Columns.Where(column => column.Error > 0))
                Add(frame.TableFor(written), column.Symbol, column.Rate, column.Error);
        }
    }

    public bool Exist => _values.Count > 0;

    public bool AreIn(Table? table) => table is not null && _values.Any(value => value.Table == table);

    /// <summary>The same point, with these in place of the readings.</summary>
    public Lowering Over(Lowering point, Table? table) => !Exist ? point : new(symbol =>
        _values.FirstOrDefault(value => value.Symbol == symbol && (value.Table is null || value.Table == table)) is { Kept: { } kept } found
            ? kept[RowOf(found.Table)]
            : point.Of(symbol));

    /// <summary>A step that first takes in the readings.</summary>
    public Procedure Before(Procedure advance)
    {
        if (!Exist) return advance;
        var part = _frame.Module.Begin("CalmReadings");
        foreach (var (table, symbol, rate, error, kept) in _values)
        {
            using var rows = table is null ? default : part.EachRow(table);
            var (readings, cell) = (_frame.LoweringOf(table), part[kept, RowOf(table)]);
            var read = readings.Of(symbol);
            var miss = part.Let("miss", cell.Value + (rate is null ? 0 : StepConstants.SampleTime * readings.Of(rate)) - read);
            cell.Value = read + Op.Select(Op.Abs(miss) < Jump * error, Op.Clamp((1 - Pull) * miss, -error, error), 0);
        }

        var update = part.Finish("Moves each value that has an error no more than its reading calls for.");
        var code = _frame.Module.Begin("CalmAndAdvance", _frame.Ports.AdvanceParameters);
        code.Run(update);
        code.Return(code.Call("status", advance, [.. _frame.Ports.AdvanceParameters.Select(each => (Argument)each)]));
        return code.Finish("One step, with the noise of the parameters and rows kept out of its constraints.", Hints.Leads);
    }

    private static Op RowOf(Table? table) => table is null ? Op.Index(0) : Table.Row.Value;

    private void Add(Table? table, Symbol symbol, Symbol? rate, double error)
    {
        if (error == 0) return;
        var type = DataType.Array(Scalar.Number, table?.PaddedCount ?? 1);
        _values.Add((table, symbol, rate, error, _frame.Module.State($"Calm {table?.Identifier} {symbol.Name}", type, "As the rows see it.")));
    }
}
