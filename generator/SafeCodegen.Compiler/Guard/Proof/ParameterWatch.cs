using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Whether the app has changed a barrier since the last step, and whether the build's bounds cover its parameters and
/// rows.
/// </summary>
internal sealed class ParameterWatch
{
    private readonly GuardFrame _guard;
    private readonly Variable? _lastParameters;
    private readonly Dictionary<Table, Variable> _lastRevisions = [];
    private readonly Dictionary<Table, (Variable Flag, Procedure Check)> _asWritten = [];

    public ParameterWatch(GuardFrame guard)
    {
        _guard = guard;
        var module = guard.Module;
        if (guard.Ports.DeclaredParameters.Count > 0)
            _lastParameters = module.State("LastParameters", guard.Ports.Parameters, "As they were at the last step.");
        var tables = guard.Design.Chains.Select(chain => chain.Table).OfType<BarrierTable>().Distinct();
        foreach (var written in tables.Where(table => !table.IsFixed))
        {
            var table = guard.Ports.Tables.First(table => table.Name == written.Name);
            _lastRevisions[table] = module.State(
                $"LastRevisionOf {table.Identifier}", Scalar.Index, "Of the table, at the last step.", Op.Index(-1));
            if (guard.Design.Envelope is null || written.Columns.All(column => column.RangeIsDeclared)) continue;
            var flag = module.State(
                $"{table.Identifier} IsInEnvelope", Scalar.Truth, "Whether its rows lie within those of the spec.");
            _asWritten[table] = (flag, AddCheck(table, written));
        }
    }

    /// <summary>Whether every parameter and row is within the ranges that the build assumed.</summary>
    public Op AreInEnvelope(Routine code)
    {
        foreach (var pair in _asWritten)
        {
            using (code.When(!IsSameRevision(code, pair.Key), "changed"))
                code[pair.Value.Flag].Value = code.Call(pair.Value.Check);
        }

        var statuses = _lastRevisions.Keys.Select(table => table.Status).ToList();
        if (_lastParameters is not null) statuses.Add(_guard.Ports.ParameterStatus);
        var inRange = statuses.Select(status => status.Value.Lacks(StatusFlags.ParameterOutOfRange));
        return Op.All(inRange.Concat(_asWritten.Values.Select(check => code[check.Flag].Value)));
    }

    /// <summary>
    /// Whether the last step's proof was about this same barrier. One that was said to move, and is where it was, is
    /// not the same.
    /// </summary>
    public Op IsUnchanged(Routine code, GuardedChain chain)
    {
        var table = _guard.Controller.TableOf(chain.Chain);
        var now = _guard.Controller.LoweringOf(table);
        var same = chain.Parameters.Where(symbol => symbol.Role == SymbolRole.Parameter).Select(IsAsItWas);
        var rates = chain.Parameters.Select(symbol => _guard.Design.Plant.RateOf(symbol, chain.Table)).OfType<Symbol>();
        var still = rates.Select(rate => Op.Same(now.Of(rate), 0));
        var hasSameRows = table is null or { IsFixed: true } ? Op.True : IsSameRevision(code, table);
        return Op.All([.. same, .. still, hasSameRows]);
    }

    /// <summary>
    /// Whether a parameter that f jumps with has changed. No Jacobian then links f to its mean over the last sample.
    /// Null for a plant that has none.
    /// </summary>
    public Op? PlantMayHaveSwitched()
    {
        var switches = JumpSurfaces.SwitchesOfPlant(_guard.Spec);
        return switches.Count == 0 ? null : !Op.All(switches.Select(IsAsItWas));
    }

    public void Remember(Routine code)
    {
        if (_lastParameters is not null) code.Cells(_lastParameters).Assign(_guard.Ports.ParameterValues.Values);
        foreach (var pair in _lastRevisions) code[pair.Value].Value = pair.Key.Revision.Value;
    }

    private Op IsAsItWas(Symbol parameter) =>
        Op.Same(_guard.Controller.Lowering.Of(parameter), _lastParameters!.Values[parameter.Index]);

    private Op IsSameRevision(Routine code, Table table) =>
        Op.Same(table.Revision.Value, code[_lastRevisions[table]].Value);

    private Procedure AddCheck(Table table, BarrierTable written)
    {
        var code = _guard.Module.Begin($"RowsOf {table.Identifier} AreInEnvelope");
        using (ControllerFrame.EachRow(code, table))
        {
            var outside = written.Columns.Select((column, i) => (column, Value: table.Columns[i][Table.Row.Value]))
                .Where(cell => !cell.column.RangeIsDeclared)
                .Select(cell => (cell.Value < cell.column.Range.Low) | (cell.Value > cell.column.Range.High));
            using (code.Briefly(table.IsOn & Op.Any(outside))) code.Return(Op.False);
        }

        code.Return(Op.True);
        return code.Finish(
            $"Whether each column of {table.Name} that declares no range is within that of the rows as written.",
            Hints.KeepApart);
    }
}
