using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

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
    private readonly IReadOnlyList<Procedure> _parts;

    public TermRows(MracFrame frame)
    {
        _frame = frame;
        _motion = Variable.Parameter("motion", frame.Ports.State);
        _command = Variable.Parameter("command", frame.Ports.Input);
        _minima = [.. MinimumNames.Select(name => Variable.Parameter(name, Scalar.Number, Passing.Ref))];
        var layout = new RowLayout<BarrierTerm>(BarrierTerm.Group(frame.Terms));
        Values = frame.Module.Scratch("TermValues", layout.Array);
        Needs = frame.Module.Scratch("Needs", layout.Array);
        Authorities = [.. frame.Ports.Input.Names.Select(name => frame.Module.Scratch("authorities of " + name, layout.Array))];
        _parts = [.. layout.Groups.Select(placed => WritePart(placed.Group, placed.Start))];
        Comforts = new(frame, layout, ComfortOf);
    }

    /// <summary>Each z.</summary>
    public Variable Values { get; }

    /// <summary>−∞ for a row that is off.</summary>
    public Variable Needs { get; }

    /// <summary>An array for each input.</summary>
    public IReadOnlyList<Variable> Authorities { get; }

    public RowComforts<BarrierTerm> Comforts { get; }

    private static string[] MinimumNames => ["leastTerm", "leastLink", "leastSlack"];

    private Variable[] Arrays => [Values, Needs, .. Authorities];

    /// <summary>Fills the arrays. The least link is NaN where a term is not finite, and the least slack NaN or −∞ where a slope is not.</summary>
    public (Op LeastTerm, Op LeastLink, Op LeastSlack) Evaluate(StepValues step)
    {
        var (code, ports, linear) = (step.Code, _frame.Ports, _frame.Linear);
        code.Remark("The constraint ∇z·(A_m x + Br) ≥ δ − αz for each term z. The motion is x' with no command.");
        var (motion, command) = (code.Reserve("motion", ports.State), code.Reserve("command", ports.Input));
        var coasting = linear.A.Times(_frame.Seen.Values).Minus(linear.B.Times(step.Learned.Plus(step.KnownTerm)));
        code.Cells(motion).Assign(code.Fit(_frame.Smoother is { } smoother ? coasting.Plus(smoother.MissingRates) : coasting));
        code.Cells(command).Assign(step.Command.Value);
        var minima = code.DeclareAll(MinimumNames, [Op.Infinity, 1, 1]);
        foreach (var part in _parts) code.Run(part, [_frame.Seen, motion, command, .. minima]);
        return (minima[0].Value, minima[1].Value, minima[2].Value);
    }

    private Procedure WritePart(BarrierGroup<BarrierTerm> group, int start)
    {
        var code = _frame.Module.Begin("RowsOf" + group.Name, [_frame.Ports.StateIn, _motion, _command, .. _minima]);
        _frame.NameSpecValues(code);
        var minima = group.Table is { } table ? WriteTable(code, group.Members[0], table, start) : WriteTerms(code, group.Members, start);
        for (var i = 0; i < minima.Length; i++)
        {
            if (!minima[i].Is(1)) code[_minima[i]].Value = Op.Call(Intrinsic.Min, code[_minima[i]].Value, minima[i]);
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
            code.Cells(Arrays, start + i).Assign([values[i], need, .. authority]);
            slacks.Add(slack);
        }

        return [Minimum.Of(values), leastLink, Minimum.OfLinks(slacks, slacks.Where((_, i) => terms[i].CanBeUndefined))];
    }

    private Op[] WriteTable(Routine code, BarrierTerm term, Table table, int start)
    {
        var views = code.Views(Arrays, start, table.PaddedCount);
        var gaps = _frame.Guard is { } guard ? code.View("gaps", guard.GapsOf(term.Chain)) : null;
        var terms = new RowMinimum(code, table, "value", Op.Infinity);
        RowMinimum links = new(code, table, "link", 1), slacks = new(code, table, "slack", 1);
        using (ControllerFrame.EachRow(code, table))
        {
            BarrierTerm.Evaluate(code, [term]);
            var (need, authority, slack) = RowOf(code, term, gaps);
            code.Cells(views, Table.Row.Value).Assign([terms.Take(term.Value), -table.IfOn(-need), .. authority]);
            links.Take(Minimum.Of([.. term.EarlierLinks.DefaultIfEmpty(0)]), watched: term.Value);
            slacks.Take(slack, watched: slack);
        }

        return [terms.Value, links.ValueOrNaN, slacks.Value];
    }

    private (Op Need, Op[] Authority, Op Slack) RowOf(Routine code, BarrierTerm term, Variable? gaps = null)
    {
        var (name, states) = (term.Chain.Name, _frame.X.Count);
        var gradient = term.Slopes.Take(states).ToList();
        code.Fit(term.Slopes);
        var drift = term.Scale * (Op.Dot(gradient, _motion.Values) + term.Slopes[states]);
        var standoff = _frame.Guard?.Standoff(code, term.Chain, _frame.LoweringOf(term.Table), gaps) ?? 0;
        var need = code.Let(name + " need", LeastRate(term, standoff) - drift);
        Op[] authority = [.. _frame.Linear.B.Transpose().Times(gradient).Select(slope => term.Scale * slope)];
        return (need, authority, code.Name(name + " slack", Op.Dot(authority, _command.Values) - need));
    }

    private Op ComfortOf(Routine code, BarrierTerm term)
    {
        term.NameLocals(code);
        var standoff = _frame.Guard?.Standoff(code, term.Chain, _frame.LoweringOf(term.Table)) ?? 0;
        var height = Op.Greater(term.Value, 0);
        var allowedFall = term.Chain.RowClassK is { } function
            ? term.Scale * function.At(height / term.Scale)
            : Alpha * height;
        return LeastRate(term, standoff) + allowedFall;
    }

    /// <summary>δ − αz, with z lowered by the standoff.</summary>
    private Op LeastRate(BarrierTerm term, Op standoff)
    {
        var chain = term.Chain;
        if (chain.RowClassK is { } function)
            return -(term.Scale * function.At(((term.Value - (Delta / Alpha)) / term.Scale) - standoff));

        // A braking curve steepens the link at the boundary, where δ must still keep the same margin.
        return (chain.SteepeningIn(_frame.Spec) * Delta) - (Alpha * (term.Value - (term.Scale * standoff)));
    }
}
