using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>The soft margin of a <c>cbf</c> controller: the least last link at the estimates, with its gradient. No step needs it.</summary>
internal sealed class LeastLinkRoutine(CbfFrame frame)
{
    private readonly Variable _least = Variable.Parameter("least", Scalar.Number, Passing.Ref);
    private readonly Variable _gradient = Variable.Parameter("gradient", frame.Ports.State, Passing.Ref);
    private readonly Variable _link = Variable.Parameter("leastLink", Scalar.Number, Passing.Ref);

    public Procedure Add(IReadOnlyList<CbfRow> rows)
    {
        var ports = frame.Ports;
        var parts = CbfConstraints.Groups(rows).Select(AddPart).ToList();
        var code = frame.Module.Begin("LeastLastLink", ports.SoftMarginParameters);
        var least = code.Declare("least", Op.Infinity);
        code.Clear(ports.GradientOut);
        (code[ports.RateOut].Value, code[ports.LeastLinkOut].Value) = (0, 1);
        foreach (var part in parts) code.Run(part, ports.StateIn, least, ports.GradientOut, ports.LeastLinkOut);
        code.Return(least.Value);
        return code.Finish("The least last link at the estimates, and its gradient.");
    }

    private Procedure AddPart(BarrierGroup<CbfRow> group)
    {
        var code = frame.Module.Begin("LeastOf" + group.Name, frame.Ports.StateIn, _least, _gradient, _link);
        frame.NameValues(code);
        using (group.Table is null ? default : ControllerFrame.EachRow(code, group.Table))
        using (group.Table is null ? default : code.When(group.Table.IsOn, "isOn"))
        {
            foreach (var row in group.Members) Compare(code, row);
        }

        return code.Finish($"Lowers the least links to those of {group.Subject}.");
    }

    private void Compare(Routine code, CbfRow row)
    {
        row.NameLinks(code);
        var (links, point) = (code.Fit(row.Links), frame.AtEstimates(row.Table));
        var last = code.Let(row.Chain.Name + " last link", links[links.Count - 1]);
        code[_link].Value = Op.Call(Intrinsic.Min, code[_link].Value, Minimum.OfLinks(links, [last]));
        using var isLeast = code.When(last < code[_least].Value, "is least");
        code[_least].Value = last;
        code.Fill(_gradient, code.Fit(row.Chain.Gradient.Select(point.Of)));
    }
}
