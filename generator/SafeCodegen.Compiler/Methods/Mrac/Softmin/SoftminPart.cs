using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// Terms of a softmin that have routines of their own. The first finds their least value; the second, which runs only if that
/// counts, adds their weights and slopes.
/// </summary>
internal sealed class SoftminPart
{
    private readonly MracFrame _frame;
    private readonly BarrierGroup<BarrierTerm> _group;
    private readonly Variable? _rowValues;
    private readonly Procedure _least;
    private readonly Procedure _weigh;

    public SoftminPart(MracFrame frame, BarrierGroup<BarrierTerm> group)
    {
        (_frame, _group) = (frame, group);
        if (group.Table is { } table)
            _rowValues = frame.Module.Scratch("ValuesOf" + group.Name, DataType.Array(Scalar.Number, table.PaddedCount));
        _least = WriteLeast();
        _weigh = WriteWeigh();
    }

    private Ports Ports => _frame.Ports;

    private IReadOnlyList<BarrierTerm> Terms => _group.Members;

    public (Op Least, Op LeastLink) CallLeast(Routine code)
    {
        var link = code.Local("least link of " + _group.First, Scalar.Number);
        return (code.Call("least of " + _group.First, _least, Ports.StateIn, link), code[link].Value);
    }

    public void CallWeigh(Routine code, Op ownLeast, Op least, Weighing weighing)
    {
        using (code.When(ownLeast <= weighing.Cutoff, _group.First + " counts"))
            weighing.AddWeights(code.Call(_weigh, Ports.StateIn, least, Ports.GradientOut, Ports.RateOut));
    }

    private Procedure WriteLeast()
    {
        var code = _frame.Module.Begin("LeastOf" + _group.Name, Ports.StateIn, Ports.LeastLinkOut);
        _frame.NameSpecValues(code);
        var (least, leastLink) = _group.Table is { } table ? LeastOfRows(code, table) : LeastOfWritten(code);
        code[Ports.LeastLinkOut].Value = leastLink;
        code.Return(least);
        return code.Finish($"The least term among {_group.Subject}.", _group.Hints);
    }

    private (Op Least, Op LeastLink) LeastOfWritten(Routine code)
    {
        var (values, leastLink) = BarrierTerm.Evaluate(code, Terms);
        return (Minimum.Of(values), leastLink);
    }

    private (Op Least, Op LeastLink) LeastOfRows(Routine code, Table table)
    {
        var (term, values) = (Terms[0], code.View("values", _rowValues!));
        RowMinimum terms = new(code, table, "term", Op.Infinity), links = new(code, table, "link", 1);
        using (ControllerFrame.EachRow(code, table))
        {
            term.NameLocals(code);
            code.Fit([term.Value, .. term.EarlierLinks]);
            code[values, Table.Row.Value].Value = terms.Take(term.Value);
            links.Take(Minimum.Of([.. term.EarlierLinks.DefaultIfEmpty(0)]), watched: term.Value);
        }

        return (terms.Value, links.ValueOrNaN);
    }

    private Procedure WriteWeigh()
    {
        var least = Variable.Parameter("least", Scalar.Number);
        var gradient = Ports.GradientOut with { Passing = Passing.Ref };
        var timeSlope = Ports.RateOut with { Passing = Passing.Ref };
        var code = _frame.Module.Begin("Weigh" + _group.Name, Ports.StateIn, least, gradient, timeSlope);
        _frame.NameSpecValues(code);
        var rowValues = _rowValues is null ? null : code.View("values", _rowValues);
        var weighing = new Weighing(code, _frame, least.Value, Weighing.DeclareSlopes(code, Ports, Terms));
        if (_group.Table is { } table)
        {
            Terms[0].NameLocals(code);
            using (ControllerFrame.EachRow(code, table)) weighing.Add(Terms[0], code.Let("value", rowValues![Table.Row.Value]));
        }
        else
        {
            BarrierTerm.Evaluate(code, Terms);
            foreach (var term in Terms) weighing.Add(term, term.Value);
        }

        Cell[] outputs = [.. code.Cells(gradient), code[timeSlope]];
        for (var i = 0; i < outputs.Length; i++)
        {
            if (weighing.Slopes[i] is { } slope) outputs[i].Value += slope.Value;
        }

        code.Return(weighing.Sum.Value);
        return code.Finish($"Adds the weighted slopes of {_group.Subject}, and returns the sum of their weights.", _group.Hints);
    }
}
