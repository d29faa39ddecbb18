using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// The quadratic program. A row that is just a bound on one input narrows the box, and the others are written to arrays.
/// Most steps end there, as the nominal input clipped to that box meets every row.
/// </summary>
internal sealed class CbfConstraints
{
    private readonly CbfFrame _frame;
    private readonly IReadOnlyList<CbfRow> _bounds;
    private readonly RowArrays _arrays;
    private readonly Variable _input, _leastLink;
    private readonly List<Procedure> _parts = [];

    public CbfConstraints(CbfFrame frame, IReadOnlyList<CbfRow> rows)
    {
        _frame = frame;
        _input = Variable.Parameter("input", frame.Ports.Input);
        _leastLink = Variable.Parameter("leastLink", Scalar.Number, Passing.Out);
        _bounds = Groups(rows.Where(row => row.BoundedInput is not null)).FirstOrDefault()?.Members ?? [];

        // A table's loop may write past its rows, so tables go first, and what follows overwrites that.
        var groups = Groups(rows.Except(_bounds)).OrderBy(group => group.Table is null).ToList();
        _arrays = new(frame, RowSolverCalls.CountRows(rows.Except(_bounds).Select(row => row.Chain)));
        var start = 0;
        foreach (var group in groups)
        {
            _parts.Add(AddPart(group, start));
            start += RowSolverCalls.CountRows(group.Members.Select(row => row.Chain));
        }
    }

    private Ports Ports => _frame.Ports;

    public static List<BarrierGroup<CbfRow>> Groups(IEnumerable<CbfRow> rows) => BarrierGroup.Split(rows, row => (row.Chain.Name, row.Table, row.Cost));

    /// <summary>The input nearest to the nominal one that meets every row, or else comes closest.</summary>
    public Op[] Solve(Routine code, StepFlags flags, IReadOnlyList<Op> nominal)
    {
        code.Remark("Each row is ψ' ≥ −α·ψ for a last link ψ. Those that bound a single input narrow its limits.");
        var needs = _bounds.Select(row => row.Need(code)).ToList();
        var lowest = code.LetAll(Ports.Input.Locals("lowest"), _frame.Spec.Inputs.Select((input, j) => Narrowed(InputLimits.Of(input).Low, j, 1, needs)));
        var highest = code.LetAll(Ports.Input.Locals("highest"), _frame.Spec.Inputs.Select((input, j) => Narrowed(InputLimits.Of(input).High, j, -1, needs)));
        var input = code.Reserve("filtered", Ports.Input);
        code.Cells(input).Assign([.. nominal.Select((value, j) => Op.Clamp(value, lowest[j], highest[j]))]);

        var (links, slacks) = (_bounds.SelectMany(row => row.Links).ToList(), new List<Op>());
        flags.Watch(needs.Count == 0 ? [] : [Op.Call("ZeroIfFinite", Op.Sum(needs))]);
        foreach (var part in _parts)
        {
            var link = code.Local("partLink", Scalar.Number);
            slacks.Add(code.Call("slack", part, Ports.StateIn, input, link));
            links.Add(code[link].Value);
            flags.Watch([Op.Call("ZeroIfFinite", code[link].Value)]);
        }

        flags.Raise(StatusFlags.OutsideSafeSet, Minimum.Of(links) < 0);
        var hasRoom = code.Let("hasRoom", Op.All(lowest.Select((low, j) => _bounds.Any(row => row.BoundedInput == j) ? low <= highest[j] : Op.True)));
        var leastSlack = slacks.Count == 0 ? 0 : code.Let("leastSlack", Minimum.Of(slacks));
        using (code.When(!(hasRoom & (leastSlack >= 0)), "breaks a row"))
        {
            var isPlanar = _arrays.Count > 0 && Ports.Input.Count == 2;
            var isSolved = isPlanar ? hasRoom & new PlanarSolver(_frame, _arrays).Call(code, input, lowest, highest) : Op.False;
            using (isSolved.Is(0) ? default : code.When(!isSolved, "needs solver"))
                flags.Raise(StatusFlags.Infeasible, !SolveInFull(code, input, needs));
        }

        return code.LetAll(Ports.Input.Names, Ports.Input.Names.Zip(code.Cells(input).Values(), code.NameAsInSpec));
    }

    /// <param name="sign">Of the slopes of the rows that bound this side.</param>
    private Op Narrowed(Op limit, int input, int sign, List<Op> needs)
    {
        var bounds = _bounds.Select((row, i) => (row, Need: needs[i]))
            .Where(pair => pair.row.BoundedInput == input && Math.Sign(pair.row.Slopes[input].Value) == sign)
            .Select(pair => pair.Need / pair.row.Slopes[input]).ToList();
        if (limit.Kind == OpKind.Constant || bounds.Count == 0) bounds.Add(limit);
        return Op.Reduce(bounds, sign > 0 ? Op.Greater : Op.Lesser);
    }

    private Op SolveInFull(Routine code, Variable input, List<Op> needs)
    {
        var boundNeeds = _frame.Module.Scratch("BoundNeeds", DataType.Array(Scalar.Number, Math.Max(needs.Count, 1)));
        for (var i = 0; i < needs.Count; i++) code[boundNeeds, i].Value = needs[i];

        var answer = Variable.Parameter("input", Ports.Input, Passing.Out);
        var full = _frame.Module.Begin("Solve", Ports.Nominal, answer);
        var limits = _frame.Spec.Inputs.Select(InputLimits.Of).ToList();
        _frame.Solver.Begin(full, Ports.Nominal.Values, [.. limits.Select(pair => pair.Low)], [.. limits.Select(pair => pair.High)]);
        for (var i = 0; i < needs.Count; i++) _frame.Solver.AddRow(full, boundNeeds[i], _bounds[i].Slopes, _bounds[i].Slopes);
        _arrays.Pose(full);
        var feasible = full.Declare("feasible", _frame.Solver.Solve(full));
        _frame.Solver.CopyAnswer(full, full.Cells(answer));
        full.Return(feasible.Value);
        var procedure = full.Finish("The nearest input that meets every row, or else the one that comes closest.", Hints.KeepApart | Hints.Trails);
        return code.Call("feasible", procedure, Ports.Nominal, input);
    }

    private Procedure AddPart(BarrierGroup<CbfRow> group, int start)
    {
        var code = _frame.Module.Begin("RowsOf" + group.Name, Ports.StateIn, _input, _leastLink);
        _frame.NameValues(code);
        var (slack, link) = group.Table is { } table ? WriteTable(code, group.Members[0], table, start) : WriteRows(code, group.Members, start);
        code[_leastLink].Value = link;
        code.Return(slack);
        return code.Finish(
            $"Writes down the constraints of {group.Subject}, and gives the input's least slack. The least link is NaN where a row is not finite.", group.Hints);
    }

    private (Op Slack, Op Link) WriteRows(Routine code, IReadOnlyList<CbfRow> rows, int start)
    {
        var slacks = new List<Op>();
        foreach (var row in rows)
        {
            var need = row.Need(code);
            _arrays.Store(code, _arrays.All, start + slacks.Count, need, row.Slopes);
            slacks.Add(code.Let(row.Chain.Name + " slack", Op.Dot(row.Slopes, _input.Values) - need));
        }

        return (Minimum.Of(slacks), Minimum.OfLinks(rows.SelectMany(row => row.Links), slacks));
    }

    private (Op Slack, Op Link) WriteTable(Routine code, CbfRow row, Table table, int start)
    {
        var views = _arrays.All.Select(array => code.View(array.Name, array, start, table.PaddedCount)).ToList();
        var gaps = _frame.Guard is { } guard ? code.View("gaps", guard.GapsOf(row.Chain)) : null;
        var (least, link, total) = (code.Declare("least", 1), code.Declare("link", 1), code.Declare("total", 0));
        using (ControllerFrame.EachRow(code, table))
        {
            var (need, isOn) = (row.Need(code, gaps), code.Let("isOn", table.IsOn));
            _arrays.Store(code, views, Table.Row.Value, Op.Select(isOn, need, -Op.Infinity), row.Slopes);
            var slack = code.Let("slack", Op.Select(isOn, Op.Dot(row.Slopes, _input.Values) - need, 1));
            least.Value = Op.Lesser(least.Value, slack);
            link.Value = Op.Lesser(link.Value, Op.Select(isOn, Minimum.Of(row.Links), 1));
            total.Value += slack;
        }

        return (least.Value, Minimum.OfLinks([link.Value], [total.Value]));
    }
}
