using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Scenarios;

/// <summary>
/// The parameters and columns that the simulator moves off their paths, by their <c>drift</c> and their <c>error</c>.
/// It sets a controller's parameters together, and a row's columns, so each such group is here whole or not at all.
/// </summary>
internal sealed class ScenarioOffsets
{
    private readonly List<Member> _members = [];

    public ScenarioOffsets(Spec spec, Ports ports, Module module)
    {
        AddGroup(spec.Parameters.Select((each, i) => new Member(
            each.Symbol, null, -1, ports.DeclaredParameters[i].Range, each.Error, each.Drift, each.Rate)));
        foreach (var (port, index) in ports.Tables.Select((port, index) => (port, index)))
        {
            var table = spec.Barriers.Select(barrier => barrier.Table).First(each => each?.Name == port.Name)!;
            AddGroup(table.Columns.Select((each, i) =>
                new Member(each.Symbol, table, index, port.Ranges[i], each.Error, each.Drift, each.Rate)));
        }

        var slots = _members.Sum(member => member.Rows);
        if (slots == 0) return;
        Arrays = new(
            module.Scratch("offsets", DataType.Array(Scalar.Number, slots)),
            module.Scratch("offset bounds", DataType.Array(Scalar.Interval, slots)),
            module.Scratch("offset rates", DataType.Array(Scalar.Interval, slots)));
    }

    /// <summary>Null where nothing is uncertain.</summary>
    public OffsetArrays? Arrays { get; }

    public IEnumerable<(Symbol Symbol, BarrierTable? Table)> Members =>
        _members.Select(member => (member.Symbol, member.Table));

    /// <summary>Its place in the arrays; null where it keeps to its path.</summary>
    public Op? SlotOf(Symbol symbol, BarrierTable? table, Op? row)
    {
        var index = IndexOf(symbol, table);
        if (index < 0) return null;
        var first = Op.Index(_members.Take(index).Sum(member => member.Rows));
        return symbol.Role == SymbolRole.Column ? first + row! : first;
    }

    /// <summary>A path that departs from a value's rate uses up its drift, so none is drawn on top.</summary>
    public IReadOnlyList<UncertainValue> Describe(Func<Symbol, BarrierTable?, Expr> pathOf) =>
        _members.ConvertAll(member => Describe(member, pathOf));

    private UncertainValue Describe(Member member, Func<Symbol, BarrierTable?, Expr> pathOf)
    {
        var ofRate = member.Rate is null ? member.Symbol.Graph.Zero : pathOf(member.Rate, member.Table);
        var followsRate = (ScenarioMargins.TimeDerivative(pathOf(member.Symbol, member.Table)) - ofRate).IsZero;
        var rate = member.Rate is null ? -1 : IndexOf(member.Rate, member.Table);
        return new UncertainValue(
            member.TableIndex, member.Rows, member.Range, member.Error, followsRate ? member.Drift : 0, rate);
    }

    private int IndexOf(Symbol symbol, BarrierTable? table) => _members.FindIndex(member =>
        member.Symbol == symbol && (member.Table is null || member.Table.Name == table?.Name));

    private void AddGroup(IEnumerable<Member> group)
    {
        List<Member> members = [.. group];
        var hasUncertainRate = members.Exists(each => each.Rate is { } rate && IndexOf(rate, null) >= 0);
        if (hasUncertainRate || members.Exists(each => each.Error > 0 || each.Drift > 0)) _members.AddRange(members);
    }

    private sealed record Member(
        Symbol Symbol, BarrierTable? Table, int TableIndex, Bounds Range, double Error, double Drift, Symbol? Rate)
    {
        public int Rows => Table?.Rows.RowCount ?? 1;
    }
}
