using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Bounds every margin over one piece of a rollout, and keeps the rows of those that the candidate could matter to.</summary>
internal sealed class MarginRows
{
    private const int OperationsPerNode = 8;

    private readonly SetFrame _frame;
    private readonly BodyFrame _body;
    private readonly PlanRows _rows;
    private readonly Variable _reach;

    public MarginRows(SetFrame frame, BodyFrame body, PlanRows rows, IReadOnlyList<Chain> margins)
    {
        (_frame, _body, _rows) = (frame, body, rows);
        _reach = frame.Module.Scratch("CandidateReach", frame.Ports.State);
        var (groups, places) = (new Dictionary<Chain, int>(), margins.Select((margin, k) => (margin, k)).ToDictionary(each => each.margin, each => each.k));
        var groupCount = 0;
        foreach (var margin in margins) (groups[margin], groupCount) = (groupCount, groupCount + GroupsOf(margin));
        var parts = BarrierGroup.Split(margins, margin => (margin.Name, frame.Controller.TableOf(margin), CostOf(margin))).Select(together =>
        {
            var part = frame.Module.Begin("PlanRowsOf " + together.Name);
            foreach (var margin in together.Members) Keep(part, margin, groups[margin], Op.Index(places[margin]));
            part.Return(Op.Index(-1));
            return part.Finish($"Keeps the rows of {together.Subject}. Gives a margin that no input is likely to keep, or −1.", Hints.KeepApart);
        }).ToList();

        var code = frame.Module.Begin("KeepPlanRows");
        code.Remark("A margin that is larger than its states' reaches cannot bind, even in a gentle approach.");
        var weights = code.LetAll(frame.Ports.Input.Locals("weight"), PlanProjection.ScalesOf(frame, rows).Select(scale => PlanProjection.FarInUnits * scale));
        foreach (var state in frame.Design.ByDistanceFromInputs)
        {
            var form = frame.FirstNext + state.Symbol.Index;
            code[_reach, state.Symbol.Index].Value = Op.Dot(weights, frame.Spec.Inputs.Select((input, j) =>
                Op.Abs(frame.Forms.Slope(code, $"{state.Name} by {input.Name}", form, rows.SymbolOf(j)))));
        }

        var isInfluenced = code.Let("isInfluenced", Op.Sum(frame.Design.ByDistanceFromInputs.Select(state => code[_reach, state.Symbol.Index].Value)) > 0);
        code[rows.IsFirstInfluenced].Value = isInfluenced & !code[rows.IsInfluenced].Value;
        code[rows.IsInfluenced].Value = isInfluenced;
        foreach (var part in parts)
        {
            var blocker = code.Call("blocker", part);
            using (code.Briefly(blocker >= 0)) code.Return(blocker);
        }

        code.Return(Op.Index(-1));
        KeepAll = code.Finish("Keeps the piece's rows. Gives the margin that no input is likely to keep, or −1.");
    }

    /// <summary>Gives the index of a margin that no input is likely to keep during the piece, or −1.</summary>
    public Procedure KeepAll { get; }

    /// <summary>One for each row of its table, and as many again for its <c>unless</c>.</summary>
    public static int GroupsOf(Chain margin) => (margin.Barrier?.Table?.Rows.RowCount ?? 1) * (margin.Barrier?.Unless is null ? 1 : 2);

    /// <summary>Margins in one routine share their sines and cosines.</summary>
    private int CostOf(Chain margin) => OperationsPerNode * Traversal.Nodes([_body.Express(margin.Margin.Value)]).Count;

    /// <param name="number">What the routine gives where no input is likely to keep the margin.</param>
    private void Keep(Routine code, Chain margin, int firstGroup, Op number)
    {
        var (table, written) = (_frame.Controller.TableOf(margin), margin.Barrier?.Table);
        var excuse = margin.Barrier?.Unless is { } unless ? _body.Express(unless) : null;
        var excused = excuse is not null && excuse.Symbols(SymbolRole.Column).Count == 0 ? new PieceBound(code, _frame, "excuse", excuse, null) : null;
        using var isOpen = excused is null ? default : code.When(!(excused.Range.Low >= 0), "is not excused");
        excused?.Prepare(code);

        using var rows = table is null ? default : ControllerFrame.EachRow(code, table);
        using var isOn = table is null ? default : code.When(table.IsOn, "is on");
        var group = (table is null ? Op.Index(0) : Table.Row.Value * (excuse is null ? 1 : 2)) + firstGroup;
        var kept = new PieceBound(code, _frame, margin.Name, _body.Express(margin.Barrier?.Margin ?? margin.Margin.Value), written);
        var floor = code.Let(margin.Name + " floor", kept.Range.Low);
        var reach = Op.Sum(kept.Slopes.Where(slope => _frame.Design.ByDistanceFromInputs.Any(state => state.Symbol == slope.Side.Symbol))
            .Select(slope => Op.Abs(slope.Value) * _reach.Values[slope.Side.Symbol.Index]));
        using (code.When((floor > reach) & (floor >= 0), "is far")) _rows.Lower(code, group, floor);
        using var isNear = code.Otherwise("is near");
        kept.Prepare(code);
        code[_rows.LargestBuffers, group].Value = LargestBuffer(margin.Barrier?.Margin ?? margin.Margin.Value);
        if (margin.Barrier?.Unless is { } other) code[_rows.LargestBuffers, group + 1].Value = LargestBuffer(other);
        if (excuse is null) KeepBothEnds(code, kept, group, number);
        else KeepEither(code, kept, excused ?? new(code, _frame, "excuse", excuse, written), group, number);

        Op LargestBuffer(Expr value) => PlanProjection.LargestBuffer(value, _frame.Spec, written);
    }

    private void KeepBothEnds(Routine code, PieceBound bound, Op group, Op number)
    {
        foreach (var isEnd in new[] { false, true })
        {
            // Where the interval is proof enough, the start adds nothing to the end of the piece before.
            using var matters = isEnd ? default : code.When(!(bound.Range.Low >= 0) | _rows.IsFirstInfluenced.Value, "start matters");
            bound.SumAt(code, isEnd);
            using (code.Briefly(!code.Call(_rows.Keep, bound.Value, bound.Error, bound.Range.Low, group))) code.Return(number);
        }
    }

    /// <summary>Either will do, so take the one that leaves the candidate more room.</summary>
    private void KeepEither(Routine code, PieceBound kept, PieceBound excused, Op group, Op number)
    {
        using var isOpen = code.When(!(excused.Range.Low >= 0), "is not excused");
        excused.Prepare(code);
        var takesExcuse = code.Declare("takesExcuse", excused.Range.High >= 0);
        using (code.When(takesExcuse.Value, "may be excused")) takesExcuse.Value = RoomOf(code, kept, "margin") < RoomOf(code, excused, "excuse");
        using (code.When(takesExcuse.Value, "is excused")) KeepBothEnds(code, excused, group + 1, number);
        using (code.Otherwise("is kept")) KeepBothEnds(code, kept, group, number);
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
