using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.MracConstants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// The constraint on the reference dynamics for each term z and each row of a table, as authority·v ≥ need. The routines
/// here write them all to arrays, and find by how much the nominal command meets the tightest.
/// </summary>
internal sealed class TermRows
{
    private readonly MracFrame _frame;
    private readonly Variable _motion;
    private readonly Variable _command;
    private readonly Variable[] _minima;
    private readonly List<Procedure> _parts = [];

    public TermRows(MracFrame frame)
    {
        _frame = frame;
        _motion = Variable.Parameter("motion", frame.Ports.State);
        _command = Variable.Parameter("command", frame.Ports.Input);
        _minima = [.. MinimumNames.Select(name => Variable.Parameter(name, Scalar.Number, Passing.Ref))];

        // A table's loop may write past its rows, so tables go first, and what follows overwrites that.
        var groups = BarrierTerm.Group(frame.Terms).OrderBy(group => group.Table is null).ToList();
        var padding = frame.Ports.Tables.Select(table => table.PaddedCount - table.Rows.Count).DefaultIfEmpty(0).Max();
        var array = DataType.Array(Scalar.Number, frame.TermCount + padding);
        Values = frame.Module.Scratch("TermValues", array);
        Needs = frame.Module.Scratch("Needs", array);
        Authorities = [.. frame.Ports.Input.Names.Select(name => frame.Module.Scratch("authorities of " + name, array))];
        var start = 0;
        foreach (var group in groups)
        {
            _parts.Add(WritePart(group, start));
            start += group.Table?.Rows.Count ?? group.Members.Count;
        }
    }

    /// <summary>Each z.</summary>
    public Variable Values { get; }

    /// <summary>−∞ for a row that is off.</summary>
    public Variable Needs { get; }

    /// <summary>An array for each input.</summary>
    public IReadOnlyList<Variable> Authorities { get; }

    private static string[] MinimumNames => ["leastTerm", "leastLink", "leastSlack"];

    private Variable[] Arrays => [Values, Needs, .. Authorities];

    /// <summary>Fills the arrays. The least link is NaN where a term is not finite, and the least slack where a slope is not.</summary>
    public (Op LeastTerm, Op LeastLink, Op LeastSlack) Evaluate(StepValues step)
    {
        var (code, ports, linear) = (step.Code, _frame.Ports, _frame.Linear);
        code.Remark("The constraint ∇z·(A_m x + Br) ≥ δ − αz for each term z. The motion is x' with no command.");
        var (motion, command) = (code.Reserve("motion", ports.State), code.Reserve("command", ports.Input));
        code.Cells(motion).Assign(code.Fit(linear.A.Times(_frame.X).Minus(linear.B.Times(step.Learned.Plus(step.KnownTerm)))));
        code.Cells(command).Assign(step.Command.Value);
        var minima = code.DeclareAll(MinimumNames, [Op.Infinity, 1, 1]);
        foreach (var part in _parts) code.Run(part, [ports.StateIn, motion, command, .. minima]);
        return (minima[0].Value, minima[1].Value, minima[2].Value);
    }

    private Procedure WritePart(BarrierGroup<BarrierTerm> group, int start)
    {
        var code = _frame.Module.Begin("RowsOf" + group.Name, [_frame.Ports.StateIn, _motion, _command, .. _minima]);
        _frame.NameSpecValues(code);
        var minima = group.Table is { } table ? WriteTable(code, group.Members[0], table, start) : WriteTerms(code, group.Members, start);
        for (var i = 0; i < minima.Length; i++)
        {
            if (!minima[i].Is(1)) code[_minima[i]].Value = Op.Call("Min", code[_minima[i]].Value, minima[i]);
        }

        return code.Finish($"Writes down the constraints of {group.Subject}, and lowers the minima to theirs.", group.Hints);
    }

    private Op[] WriteTerms(Routine code, IReadOnlyList<BarrierTerm> terms, int start)
    {
        var (values, leastLink) = BarrierTerm.Evaluate(code, terms);
        var slacks = new List<Op>();
        for (var i = 0; i < terms.Count; i++)
        {
            var (need, authority, slack) = RowOf(code, terms[i]);
            Store(code, Arrays, start + i, [values[i], need, .. authority]);
            slacks.Add(slack);
        }

        return [Minimum.Of(values), leastLink, Minimum.OfLinks(slacks, slacks.Where((_, i) => terms[i].CanBeUndefined))];
    }

    private Op[] WriteTable(Routine code, BarrierTerm term, Table table, int start)
    {
        var views = Arrays.Select(array => code.View(array.Name, array, start, table.PaddedCount)).ToList();
        var (least, link, slack) = (code.Declare("least", Op.Infinity), code.Declare("link", 1), code.Declare("slack", 1));
        var gaps = _frame.Guard is { } guard ? code.View("gaps", guard.GapsOf(term.Chain)) : null;
        var (total, totalSlack) = (code.Declare("total", 0), code.Declare("totalSlack", 0));
        using (ControllerFrame.EachRow(code, table))
        {
            BarrierTerm.Evaluate(code, [term]);
            var isOn = code.Let("isOn", table.IsOn);
            var row = RowOf(code, term, gaps);
            var value = code.Let("value", Op.Select(isOn, term.Value, Op.Infinity));
            var rowSlack = code.Let("rowSlack", Op.Select(isOn, row.Slack, 1));
            Store(code, views, Table.Row.Value, [value, Op.Select(isOn, row.Need, -Op.Infinity), .. row.Authority]);
            least.Value = Op.Lesser(least.Value, value);
            if (term.EarlierLinks.Count > 0) link.Value = Op.Lesser(link.Value, Op.Select(isOn, Minimum.Of(term.EarlierLinks), 1));
            slack.Value = Op.Lesser(slack.Value, rowSlack);
            total.Value += Op.Select(isOn, term.Value, 0);
            totalSlack.Value += rowSlack;
        }

        return [least.Value, Minimum.OfLinks([link.Value], [total.Value]), Minimum.OfLinks([slack.Value], [totalSlack.Value])];
    }

    private static void Store(Routine code, IReadOnlyList<Variable> arrays, Op index, IReadOnlyList<Op> values)
    {
        for (var i = 0; i < arrays.Count; i++) code[arrays[i], index].Value = values[i];
    }

    private (Op Need, Op[] Authority, Op Slack) RowOf(Routine code, BarrierTerm term, Variable? gaps = null)
    {
        var (name, states) = (term.Chain.Name, _frame.X.Count);
        var gradient = term.Slopes.Take(states).ToList();
        code.Fit(term.Slopes);
        var drift = term.Scale * (Op.Dot(gradient, _motion.Values) + term.Slopes[states]);
        var standoff = _frame.Guard?.Standoff(code, term.Chain, _frame.LoweringOf(term.Table), gaps) ?? 0;
        var need = code.Let(name + " need", Delta - (Alpha * (term.Value - (term.Scale * standoff))) - drift);
        Op[] authority = [.. _frame.Linear.B.Transpose().Times(gradient).Select(slope => term.Scale * slope)];
        return (need, authority, code.Name(name + " slack", Op.Dot(authority, _command.Values) - need));
    }
}
