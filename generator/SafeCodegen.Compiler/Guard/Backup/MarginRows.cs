using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Bounds every margin over one piece of a rollout, and keeps the rows of those that the candidate could matter to.</summary>
internal sealed class MarginRows
{
    private readonly SetFrame _frame;
    private readonly BodyFrame _body;
    private readonly PlanRows _rows;
    private readonly Variable _reach;

    public MarginRows(SetFrame frame, BodyFrame body, PlanRows rows, IReadOnlyList<Chain> margins)
    {
        (_frame, _body, _rows) = (frame, body, rows);
        _reach = frame.Module.Scratch("CandidateReach", frame.Ports.State);
        var (parts, group) = (new List<Procedure>(), 0);
        foreach (var margin in margins)
        {
            parts.Add(AddPart(margin, group));
            group += GroupsOf(margin);
        }

        var code = frame.Module.Begin("KeepPlanRows");
        code.Remark("A margin that is larger than its states' reaches cannot bind, even in a gentle approach.");
        var weights = code.LetAll(frame.Ports.Input.Locals("weight"), PlanProjection.ScalesOf(frame, rows).Select(scale => PlanProjection.FarInUnits * scale));
        foreach (var state in frame.Design.ByDistanceFromInputs)
        {
            var form = frame.FirstNext + state.Symbol.Index;
            code[_reach, state.Symbol.Index].Value = Op.Dot(weights, frame.Spec.Inputs.Select((input, j) =>
                Op.Abs(frame.Forms.Slope(code, $"{state.Name} by {input.Name}", form, rows.SymbolOf(j)))));
        }

        code[rows.IsInfluenced].Value = Op.Sum(frame.Design.ByDistanceFromInputs.Select(state => code[_reach, state.Symbol.Index].Value)) > 0;
        for (var k = 0; k < parts.Count; k++)
        {
            using (code.Briefly(!code.Call(parts[k]))) code.Return(Op.Index(k));
        }

        code.Return(Op.Index(-1));
        KeepAll = code.Finish("Keeps the piece's rows. Gives the margin that no input is likely to keep, or −1.");
    }

    /// <summary>Gives the index of a margin that no input is likely to keep during the piece, or −1.</summary>
    public Procedure KeepAll { get; }

    /// <summary>One for each row of its table, and as many again for its <c>unless</c>.</summary>
    public static int GroupsOf(Chain margin) => (margin.Barrier?.Table?.Rows.RowCount ?? 1) * (margin.Barrier?.Unless is null ? 1 : 2);

    private Procedure AddPart(Chain margin, int firstGroup)
    {
        var (code, table) = (_frame.Module.Begin("PlanRowsOf " + margin.Name), _frame.Controller.TableOf(margin));
        var excuse = margin.Barrier?.Unless is { } unless ? _body.Express(unless) : null;
        PieceBound? excused = null;
        if (excuse is not null && excuse.Symbols(SymbolRole.Column).Count == 0)
        {
            excused = new(code, _frame, "excuse", excuse, null);
            using (code.Briefly(excused.Range.Low >= 0)) code.Return(Op.True);
            excused.Prepare(code);
        }

        using (table is null ? default : ControllerFrame.EachRow(code, table))
        using (table is null ? default : code.When(table.IsOn, "is on"))
        {
            var group = (table is null ? Op.Index(0) : Table.Row.Value * (excuse is null ? 1 : 2)) + firstGroup;
            var kept = new PieceBound(code, _frame, "margin", _body.Express(margin.Barrier?.Margin ?? margin.Margin.Value), margin.Barrier?.Table);
            var floor = code.Let("floor", kept.Range.Low);
            var reach = Op.Sum(kept.Slopes.Where(slope => _frame.Design.ByDistanceFromInputs.Any(state => state.Symbol == slope.Side.Symbol))
                .Select(slope => Op.Abs(slope.Value) * _reach.Values[slope.Side.Symbol.Index]));
            using (code.When((floor > reach) & (floor >= 0), "is far")) _rows.Lower(code, group, floor);
            using (code.Otherwise("is near"))
            {
                kept.Prepare(code);
                if (excuse is null) KeepBothEnds(code, kept, group);
                else KeepEither(code, kept, excused ?? new(code, _frame, "excuse", excuse, margin.Barrier!.Table), group);
            }
        }

        code.Return(Op.True);
        return code.Finish($"Keeps the rows of {margin.Name}. False where no input is likely to meet one.");
    }

    private void KeepBothEnds(Routine code, PieceBound bound, Op group)
    {
        foreach (var isEnd in new[] { false, true })
        {
            bound.SumAt(code, isEnd);
            using (code.Briefly(!code.Call(_rows.Keep, bound.Value, bound.Error, bound.Range.Low, group))) code.Return(Op.False);
        }
    }

    /// <summary>Either will do, so take the one that leaves the candidate more room.</summary>
    private void KeepEither(Routine code, PieceBound kept, PieceBound excused, Op group)
    {
        using var isOpen = code.When(!(excused.Range.Low >= 0), "is not excused");
        excused.Prepare(code);
        var takesExcuse = code.Declare("takesExcuse", excused.Range.High >= 0);
        using (code.When(takesExcuse.Value, "may be excused")) takesExcuse.Value = RoomOf(code, kept, "margin") < RoomOf(code, excused, "excuse");
        using (code.When(takesExcuse.Value, "is excused")) KeepBothEnds(code, excused, group + 1);
        using (code.Otherwise("is kept")) KeepBothEnds(code, kept, group);
    }

    /// <summary>Its margin under the law's own input, over what the candidate can do to it.</summary>
    private Op RoomOf(Routine code, PieceBound bound, string name)
    {
        var rooms = new List<Op>();
        foreach (var isEnd in new[] { false, true })
        {
            bound.SumAt(code, isEnd);
            var row = _rows.OfSum(code, bound.Value, bound.Error, bound.Range.Low, 0);
            rooms.Add(row.MarginAt(_rows.LawPlace.Values) / (Op.Sum(row.Slopes.Select(Op.Abs)) + Limit.Tiny));
        }

        return code.Let(name + " room", Op.Lesser(rooms[0], rooms[1]));
    }
}
