using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Members of a softmin that have methods of their own: one table, or a group of barriers that would make the main method too large.
/// The first method finds their least value; the second, which runs only if that counts, adds their weights and slopes.
/// </summary>
internal sealed class SoftminPart
{
    private readonly ControllerModel _model;
    private readonly IReadOnlyList<Member> _members;
    private readonly Table? _table;
    private readonly Variable? _rowValues;
    private readonly Procedure _least;
    private readonly Procedure _weigh;

    public SoftminPart(ControllerModel model, IReadOnlyList<Member> members)
    {
        (_model, _members, _table) = (model, members, members[0].Table);
        if (_table is not null) _rowValues = model.Module.Scratch("ValuesOf" + Name, DataType.Array(Scalar.Number, _table.PaddedCount));
        _least = WriteLeast();
        _weigh = WriteWeigh();
    }

    private Ports Ports => _model.Ports;

    private Hints Hints => _table is null ? Hints.None : Hints.RowsInLanes;

    private string Subject => _table is not null ? $"the rows of {_members[0].Chain.Name}"
        : string.Join(" to ", new[] { _members[0], _members[_members.Count - 1] }.Distinct().Select(member => member.Chain.Name));

    private string Name => Names.Pascal(_members[0].Chain.Name) + (_members.Count > 1 ? "Onwards" : "");

    /// <summary>Each member's value, and <see cref="Weighing.LeastLink"/> of them all.</summary>
    public static (IReadOnlyList<Op> Values, Op LeastLink) Evaluate(Routine code, IReadOnlyList<Member> members)
    {
        foreach (var member in members) member.NameLocals(code);
        var all = code.Fit([.. members.Select(member => member.Value), .. members.SelectMany(member => member.EarlierLinks)]);
        var values = all.Take(members.Count).ToList();
        foreach (var (member, value) in members.Zip(values, (member, value) => (member, value)).Where(pair => pair.member.CanBeUndefined))
            code.Let(member.Chain.Name + " scaled", value);
        return (values, Weighing.LeastLink(all.Skip(members.Count), values.Where((_, i) => members[i].CanBeUndefined)));
    }

    public (Op Least, Op LeastLink) CallLeast(Routine code)
    {
        var link = code.Local("least link of " + _members[0].Chain.Name, Scalar.Number);
        return (code.Call("least of " + _members[0].Chain.Name, _least, Ports.StateIn, link), code[link].Value);
    }

    public void CallWeigh(Routine code, Op ownLeast, Op least, Weighing weighing)
    {
        using (code.When(ownLeast <= weighing.Cutoff, _members[0].Chain.Name + " counts"))
            weighing.Sum.Value += code.Call(_weigh, Ports.StateIn, least, Ports.GradientOut, Ports.RateOut);
    }

    private Procedure WriteLeast()
    {
        var code = _model.Module.Begin("LeastOf" + Name, Ports.StateIn, Ports.LeastLinkOut);
        _model.NameSpecValues(code);
        var (least, leastLink) = _table is null ? LeastOfGroup(code) : LeastOfRows(code, _table);
        code[Ports.LeastLinkOut].Value = leastLink;
        code.Return(least);
        return code.Finish($"The least member among {Subject}.", Hints);
    }

    private (Op Least, Op LeastLink) LeastOfGroup(Routine code)
    {
        var (values, leastLink) = Evaluate(code, _members);
        return (Weighing.Least(values), leastLink);
    }

    private (Op Least, Op LeastLink) LeastOfRows(Routine code, Table table)
    {
        var (member, values) = (_members[0], code.View("values", _rowValues!));
        var (least, link, total) = (code.Declare("least", Op.Infinity), code.Declare("link", 1), code.Declare("total", 0));
        using (ControllerFrame.EachRow(code, table))
        {
            member.NameLocals(code);
            var all = code.Fit([member.Value, .. member.EarlierLinks]);
            var isOn = code.Let("isOn", table.IsOn);
            var value = code.Let("value", Op.Select(isOn, all[0], Op.Infinity));
            code[values, Table.Row.Value].Value = value;
            least.Value = Op.Lesser(least.Value, value);
            if (all.Count > 1) link.Value = Op.Lesser(link.Value, Op.Select(isOn, Weighing.Least([.. all.Skip(1)]), 1));
            total.Value += Op.Select(isOn, all[0], 0);
        }

        return (least.Value, Weighing.LeastLink([link.Value], [total.Value]));
    }

    private Procedure WriteWeigh()
    {
        var least = Variable.Parameter("least", Scalar.Number);
        var (gradient, rate) = (Ports.GradientOut with { Passing = Passing.Ref }, Ports.RateOut with { Passing = Passing.Ref });
        var code = _model.Module.Begin("Weigh" + Name, Ports.StateIn, least, gradient, rate);
        _model.NameSpecValues(code);
        var rowValues = _rowValues is null ? null : code.View("values", _rowValues);
        var weighing = new Weighing(code, least.Value, Weighing.DeclareSlopes(code, _model, _members));
        if (_table is null)
        {
            var values = Evaluate(code, _members).Values;
            for (var i = 0; i < _members.Count; i++) weighing.Add(_members[i], values[i]);
        }
        else
        {
            _members[0].NameLocals(code);
            using (ControllerFrame.EachRow(code, _table)) weighing.Add(_members[0], code.Let("value", rowValues![Table.Row.Value]));
        }

        Cell[] outputs = [.. code.Cells(gradient), code[rate]];
        for (var i = 0; i < outputs.Length; i++)
        {
            if (weighing.Slopes[i] is { } slope) outputs[i].Value += slope.Value;
        }

        code.Return(weighing.Sum.Value);
        return code.Finish($"Adds the weighted slopes of {Subject}, and returns the sum of their weights.", Hints);
    }
}
