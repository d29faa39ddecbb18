using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Members of a softmin that have methods of their own: one table, or a group of barriers that would make the main method too large.
/// The first method finds their least value; the second, which runs only if that counts, adds their weights and slopes.
/// </summary>
internal sealed class SoftminPart
{
    private readonly ControllerModel _model;
    private readonly MethodSet _methods;
    private readonly IReadOnlyList<Member> _members;
    private readonly TableModel? _table;
    private readonly Dictionary<(string Verb, bool InLanes), string> _methodNames = [];
    private readonly string _valuesField;

    public SoftminPart(ControllerModel model, MethodSet methods, Varies lanes, IReadOnlyList<Member> members)
    {
        (_model, _methods, _members, _table) = (model, methods, members, members[0].Table);
        _valuesField = methods.Members.Take("_valuesOf" + Name);
        foreach (var form in _table is not null && lanes == Varies.Never ? [lanes, Varies.ByRow] : new[] { lanes })
        {
            WriteLeast(form);
            WriteWeigh(form);
        }
    }

    private string Subject => _table is not null ? $"the rows of {_members[0].Chain.Name}"
        : string.Join(" to ", new[] { _members[0], _members[_members.Count - 1] }.Distinct().Select(member => member.Chain.Name));

    private string Name => CSharpText.Pascal(_members[0].Chain.Name) + (_members.Count > 1 ? "Onwards" : "");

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
        var (least, link) = (code.Local("least of " + _members[0].Chain.Name), code.Local("least link of " + _members[0].Chain.Name));
        code.Write($"{code.NumberType} {link};");
        code.Write($"{code.NumberType} {least} = {Invoke("LeastOf", $"state, out {link}")};");
        return (Op.Read(least, Varies.Always), Op.Read(link, Varies.Always));
    }

    public void CallWeigh(Routine code, Op ownLeast, Op least, Weighing weighing)
    {
        using (code.When(ownLeast <= weighing.Cutoff, _members[0].Chain.Name + " counts"))
            code.Write($"{weighing.Sum.Text} += {Invoke("Weigh", "state, {0}, ref gradient, ref rate")};", least.Widen());
    }

    private string Invoke(string verb, string arguments) =>
        (_methodNames.TryGetValue((verb, true), out var inLanes) ? $"{_table!.Field}.UseVectors ? {inLanes}({arguments}) : " : "")
            + $"{_methodNames[(verb, false)]}({arguments})";

    private Routine Begin(string verb, Varies lanes, params string[] parameters)
    {
        var name = _methodNames[(verb, lanes == Varies.ByRow)] = _methods.Members.Take(verb + Name + (lanes == Varies.ByRow ? "InLanes" : ""));
        var code = _methods.Begin(name, lanes, ["state", .. RowLoop.Locals(_model), "values", .. parameters]);
        _model.NameSpecValues(code);
        if (_table is null) return code;

        // Room for the padding of any vector width.
        if (lanes != Varies.ByRow) _methods.Reserve(_valuesField, code.NumberType, (_table.Spec.Rows.RowCount + 31) / 32 * 32);
        code.Write($"Span<{code.NumberType}> values = {(lanes == Varies.ByRow ? $"StepMath.InLanes({_valuesField}.AsSpan())" : _valuesField)};");
        return code;
    }

    private void Finish(Routine code, string verb, string summary, string parameters)
    {
        var inLanes = code.Lanes == Varies.ByRow;
        var number = inLanes ? "double" : code.NumberType;
        code.Finish(
            summary + (inLanes ? " With vector instructions." : ""),
            $"private {number} {_methodNames[(verb, inLanes)]}(in State state, {parameters.Replace("number", number)})",
            counted: !inLanes);
    }

    private void WriteLeast(Varies lanes)
    {
        var code = Begin("LeastOf", lanes, "leastLink");
        var (least, leastLink) = _table is null ? LeastOfGroup(code) : LeastOfRows(code, _table);
        code.Write("leastLink = {0};", leastLink);
        code.Write("return {0};", least);
        Finish(code, "LeastOf", $"The least member among {Subject}.", "out number leastLink");
    }

    private (Op Least, Op LeastLink) LeastOfGroup(Routine code)
    {
        var (values, leastLink) = Evaluate(code, _members);
        return (Weighing.Least(values).Widen(), leastLink.Widen());
    }

    private (Op Least, Op LeastLink) LeastOfRows(Routine code, TableModel table)
    {
        var member = _members[0];
        var (least, link, total) = (code.Declare("least", Op.Infinity), code.Declare("link", 1), code.Declare("total", 0));
        using (RowLoop.Over(code, _model, table, [member.Value, .. member.EarlierLinks]))
        {
            member.NameLocals(code);
            var all = code.Fit([member.Value, .. member.EarlierLinks]);
            var isOn = code.Let("isOn", RowLoop.IsOn);
            var value = code.Let("value", Op.Select(isOn, all[0], Op.Infinity));
            code.Write("values[row] = {0};", value.Widen());
            least.Value = Op.Lesser(least.Value, value);
            if (all.Count > 1) link.Value = Op.Lesser(link.Value, Op.Select(isOn, Weighing.Least([.. all.Skip(1)]), 1));
            total.Value += Op.Select(isOn, all[0], 0);
        }

        return (Across(code, "LeastOfLanes", least), Weighing.LeastLink([Across(code, "LeastOfLanes", link)], [Across(code, "SumOfLanes", total)]));
    }

    private void WriteWeigh(Varies lanes)
    {
        var code = Begin("Weigh", lanes, "least", "gradient", "rate");
        var weighing = new Weighing(code, Op.Read("least", Varies.ByStep | Varies.ByController), Weighing.DeclareSlopes(code, _model, _members));
        if (_table is null)
        {
            var values = Evaluate(code, _members).Values;
            for (var i = 0; i < _members.Count; i++) weighing.Add(_members[i], values[i]);
        }
        else
        {
            _members[0].NameLocals(code);
            using (RowLoop.Over(code, _model, _table, [.. _members[0].Slopes, _members[0].Scale]))
                weighing.Add(_members[0], code.Let("value", Op.Read("values[row]", Varies.Always)));
        }

        string[] outputs = [.. _model.State.Fields.Select(name => "gradient." + name), "rate"];
        for (var i = 0; i < outputs.Length; i++)
        {
            if (weighing.Slopes[i] is { } slope) code.Write(outputs[i] + " += {0};", Across(code, "SumOfLanes", slope));
        }

        code.Write("return {0};", Across(code, "SumOfLanes", weighing.Sum));
        Finish(code, "Weigh", $"Adds the weighted slopes of {Subject}, and returns the sum of their weights.", "number least, ref State gradient, ref number rate");
    }

    /// <summary>Joins the lanes, where they hold rows.</summary>
    private static Op Across(Routine code, string method, Cell cell) => code.Lanes == Varies.ByRow ? Op.Read($"StepMath.{method}({cell.Text})", Varies.ByStep) : cell.Value;
}
