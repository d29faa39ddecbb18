using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>What a robot's controller tells of any state. No step needs it.</summary>
internal sealed class RobotMargins(RobotFrame frame)
{
    private Ports Ports => frame.Ports;

    public Procedure AddMarginsAt()
    {
        var parts = frame.Chains.Where(chain => chain.Barrier is not null).ToDictionary(chain => chain.Name, AddLeast);
        var code = frame.Module.Begin("MarginsAt", Ports.StateIn);
        var margins = code.Reserve("margins", Ports.Margins);
        Place(code);
        foreach (var chain in frame.Chains)
        {
            code[margins, frame.NumberOf(chain.Name)].Value =
                parts.TryGetValue(chain.Name, out var part) ? code.Call(part) : frame.Lowering.Of(chain.Links[0]);
        }

        code.Return(margins);
        return code.Finish("Each barrier's h at any state. An obstacle's is its least distance from the arm.");
    }

    /// <summary>
    /// For a robot, the soft margin is the least h of the watched pairs, the written barriers and the ranges.
    /// </summary>
    public Procedure AddSoftMargin()
    {
        var (least, link) = (Variable.Parameter("least", Scalar.Number, Passing.Ref),
            Variable.Parameter("leastLink", Scalar.Number, Passing.Ref));
        Variable[] results = [least, Variable.Parameter("gradient", Ports.State, Passing.Ref), link];
        List<Procedure> parts =
        [
            AddContacts(results), .. frame.Written.Select(chain => AddChains(chain.Name, [chain], results)),
            AddChains("ranges", frame.Chains.Where(chain => chain.Barrier is null), results),
        ];
        var code = frame.Module.Begin("LeastMargin", Ports.SoftMarginParameters);
        var found = code.Declare("least", Op.Infinity);
        code.Clear(Ports.GradientOut);
        (code[Ports.RateOut].Value, code[Ports.LeastLinkOut].Value) = (0, 1);
        Place(code);
        foreach (var part in parts) code.Run(part, found, Ports.GradientOut, Ports.LeastLinkOut);
        code.Return(found.Value);
        return code.Finish("The least margin, and its gradient.");
    }

    private void Place(Routine code)
    {
        code.Store(frame.Now, frame.X);
        code.Run(frame.Placement.Place, frame.Now);
    }

    private static void Compare(Routine code, Variable[] results, Op margin, Op link, Func<IEnumerable<Op>> gradient)
    {
        code[results[2]].Value = Op.Call(Intrinsic.Min, code[results[2]].Value, link);
        using var isLeast = code.When(margin < code[results[0]].Value, "is least");
        code[results[0]].Value = margin;
        code.Fill(results[1], code.Fit(gradient()));
    }

    private Procedure AddLeast(Chain chain)
    {
        var code = frame.Module.Begin($"MarginOf {chain.Name}");
        var least = code.Declare("least", Op.Infinity);
        using (frame.EachRowOf(code, chain))
        {
            var margin = frame.Robot.ObstacleOf(chain.Barrier) is { } obstacle
                ? frame.Distances.Least(code, obstacle,
                    frame.TableOf(chain)?.Columns.Select(column => column[Table.Row.Value]) ?? [])
                : code.Fit([frame.AtNow(code, chain).Of(chain.Links[0])])[0];
            least.Value = Op.Call(Intrinsic.Min, least.Value, margin);
        }

        code.Return(least.Value);
        return code.Finish($"The h of `{chain.Name}`. A table gives its least row that is on.");
    }

    private Procedure AddChains(string name, IEnumerable<Chain> chains, Variable[] results)
    {
        var code = frame.Module.Begin($"LeastOf {name}", results);
        foreach (var chain in chains)
        {
            using var rows = frame.EachRowOf(code, chain);
            var (point, margin) = (frame.AtNow(code, chain), chain.Links[0]);
            var links = code.LetAll([chain.Name, chain.Name + " link"], [point.Of(margin), point.Of(chain.LastLink)]);
            Compare(code, results, links[0], links[1], () =>
                frame.Spec.States.Select(state => point.Of(margin.Graph.Derivative(margin, state.Symbol))));
        }

        return code.Finish($"Lowers the least margin and link to those of `{name}`.");
    }

    private Procedure AddContacts(Variable[] results)
    {
        var (contacts, code) = (frame.Contacts, frame.Module.Begin("LeastOfContacts", results));
        using (code.Loop("group", frame.Design.Groups.Count, out var each))
            code[contacts.Reaches, each].Value = Op.Infinity;
        code.Run(frame.ListContacts);
        if (frame.Robot.HasSpeeds) frame.Placement.Move(code, frame.Now, skipped: frame.JointCount);
        using (contacts.Each(code, out var contact))
        {
            var (gap, group) =
                (code.Let("gap", contacts.GapOf(code, contact)), code.Let("group", contacts.GroupOf(code, contact)));
            var link = frame.Robot.HasSpeeds ? contacts.RateOf(code, contact, group) + (frame.Tuning.Alpha * gap) : gap;
            Compare(code, results, gap, link, () =>
                contacts.SlopesOf(code, contact, group)
                    .Concat(Enumerable.Repeat((Op)0, frame.Spec.States.Count - frame.JointCount)));
        }

        return code.Finish("Lowers the least margin and link to those of the watched pairs.");
    }
}
