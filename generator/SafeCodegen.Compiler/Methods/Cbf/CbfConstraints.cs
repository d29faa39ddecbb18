using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// The quadratic program. A row that is just a bound on one input narrows the box, and the others are written to arrays.
/// Most steps end there, as the nominal input clipped to that box meets every row.
/// </summary>
internal sealed class CbfConstraints
{
    private readonly CbfFrame _frame;
    private readonly IReadOnlyList<CbfRow> _bounds;

    /// <summary>Null where every row is a bound.</summary>
    private readonly RowArrays? _arrays;
    private readonly Variable _input, _leastLink;
    private readonly IReadOnlyList<Procedure> _parts;

    public CbfConstraints(CbfFrame frame, IReadOnlyList<CbfRow> rows)
    {
        _frame = frame;
        _input = Variable.Parameter("input", frame.Ports.Input);
        _leastLink = Variable.Parameter("leastLink", Scalar.Number, Passing.Out);
        _bounds = Groups(rows.Where(row => row.BoundedInput is not null)).FirstOrDefault()?.Members ?? [];
        _arrays = _bounds.Count == rows.Count ? null : new(frame, Groups(rows.Except(_bounds)));
        _parts = [.. _arrays?.Layout.Groups.Select(placed => AddPart(placed.Group, placed.Start)) ?? []];
    }

    private Ports Ports => _frame.Ports;

    public static List<BarrierGroup<CbfRow>> Groups(IEnumerable<CbfRow> rows) =>
        BarrierGroup.Split(rows, row => (row.Chain.Name, row.Table, row.Cost));

    /// <summary>The input nearest to the nominal one that meets every row, or else a compromise between them.</summary>
    public Op[] Solve(Routine code, StepFlags flags, IReadOnlyList<Op> nominal)
    {
        code.Remark("Each row is ψ' ≥ −α·ψ for a last link ψ. Those that bound a single input narrow its limits.");
        var needs = _bounds.Select(row => row.Need(code)).ToList();
        var limits = Actuators.Reach(_frame.Spec, code.Cells(_frame.LastInput).Values());
        var lowest = code.LetAll(Ports.Input.Locals("lowest"), limits.Select((pair, j) => Narrowed(pair.Low, j, 1, needs)));
        var highest = code.LetAll(Ports.Input.Locals("highest"), limits.Select((pair, j) => Narrowed(pair.High, j, -1, needs)));
        var input = code.Reserve("filtered", Ports.Input);
        code.Cells(input).Assign([.. nominal.Select((value, j) => Op.Clamp(value, lowest[j], highest[j]))]);

        // All that needs the bounds comes before the calls, across which values would have to be kept in memory.
        flags.WatchForOverflow(needs.Where((_, i) => !_bounds[i].IsAlwaysFinite));
        if (_bounds.Count > 0) flags.Raise(StatusFlags.OutsideSafeSet, Minimum.Of([.. _bounds.SelectMany(row => row.Links)]) < 0);
        var rooms = lowest.Select((low, j) => _bounds.Any(row => row.BoundedInput == j) ? low <= highest[j] : Op.True);
        var hasRoom = code.Let("hasRoom", Op.All(rooms));

        var leastSlack = WriteOtherRows(code, flags, input);
        var keepsLimits = Actuators.KeepsCoupledLimits(_frame.Spec, code.Cells(input).Values());
        using (code.When(!(hasRoom & (leastSlack >= 0) & keepsLimits), "breaks a row"))
        {
            var isSolved = Op.False;
            if (_arrays is { Slacks: not null } && _frame.Spec.CoupledLimits.Count == 0)
                isSolved = hasRoom & new PlanarSolver(_frame, _arrays).Call(code, input, leastSlack, lowest, highest);
            using (isSolved.Is(0) ? default : code.When(!isSolved, "needs solver"))
            {
                var feasible = code.Call("feasible", AddFullSolver(), Ports.StateIn, Ports.Nominal, input);
                flags.Raise(StatusFlags.Infeasible, !feasible);
            }
        }

        return code.LetAll(Ports.Input.Names, Ports.Input.Names.Zip(code.Cells(input).Values(), code.NameAsInSpec));
    }

    /// <param name="sign">Of the slopes of the rows that bound this side.</param>
    private Op Narrowed(Op limit, int input, int sign, List<Op> needs)
    {
        var bounds = _bounds.Select((row, i) => (row, Need: needs[i]))
            .Where(pair => pair.row.BoundedInput == input && Math.Sign(pair.row.Slopes[input].Value) == sign)
            .Select(pair => pair.Need / pair.row.Slopes[input]).ToList();
        if (!limit.Equals(-sign * Op.Infinity) || bounds.Count == 0) bounds.Add(limit);
        return Op.Reduce(bounds, sign > 0 ? Op.Greater : Op.Lesser);
    }

    /// <summary>Fills the arrays, and gives the input's least slack.</summary>
    private Op WriteOtherRows(Routine code, StepFlags flags, Variable input)
    {
        var slacks = new List<Op>();
        foreach (var part in _parts)
        {
            var link = code.Local("partLink", Scalar.Number);
            slacks.Add(code.Call(_parts.Count == 1 ? "leastSlack" : "slack", part, Ports.StateIn, input, link));
            flags.WatchForOverflow([code[link].Value]);
            flags.Raise(StatusFlags.OutsideSafeSet, code[link].Value < 0);
        }

        return slacks.Count < 2 ? slacks.DefaultIfEmpty(0).Single() : code.Let("leastSlack", Minimum.Of(slacks));
    }

    private Procedure AddFullSolver()
    {
        var answer = Variable.Parameter("input", Ports.Input, Passing.Out);
        var code = _frame.Module.Begin("Solve", Ports.StateIn, Ports.Nominal, answer);
        _frame.NameValues(code);
        var limits = Actuators.Reach(_frame.Spec, code.Cells(_frame.LastInput).Values());
        _frame.Solver.Begin(code, Ports.Nominal.Values, [.. limits.Select(pair => pair.Low)], [.. limits.Select(pair => pair.High)]);
        foreach (var row in _bounds)
        {
            _frame.Solver.AddRow(code, row.Need(code), row.Slopes, row.Slopes);
            _frame.Solver.SetComfort(code, row.Comfort(code));
        }

        _arrays?.Pose(code);
        var feasible = code.Declare("feasible", Op.False);
        _frame.Solver.SolveOrCompromise(code, feasible, countsComfort: _frame.Guard is null);
        _frame.Solver.CopyAnswer(code, code.Cells(answer));
        code.Return(feasible.Value);
        return code.Finish(
            "The nearest input that meets every row, or else a compromise between them.", Hints.KeepApart | Hints.Trails);
    }

    private Procedure AddPart(BarrierGroup<CbfRow> group, int start)
    {
        var code = _frame.Module.Begin("RowsOf" + group.Name, Ports.StateIn, _input, _leastLink);
        _frame.NameValues(code);
        var (slack, link) = group.Table is { } table
            ? WriteTable(code, group.Members[0], table, start)
            : WriteRows(code, group.Members, start);
        code[_leastLink].Value = link;
        code.Return(slack);
        return code.Finish(
            $"Writes down the constraints of {group.Subject}, and gives the input's least slack. "
            + "The least link is not finite where a row is not.",
            _frame.Calm.AreIn(group.Table) ? group.Hints & ~Hints.RowsInLanes : group.Hints);
    }

    private (Op Slack, Op Link) WriteRows(Routine code, IReadOnlyList<CbfRow> rows, int start)
    {
        var slacks = new List<Op>();
        foreach (var row in rows)
        {
            var need = row.Need(code);
            var slack = code.Let(row.Chain.Name + " slack", Op.Dot(row.Slopes, _input.Values) - need);
            code.Cells(_arrays!.All, start + slacks.Count).Assign([need, .. row.Slopes, slack]);
            slacks.Add(slack);
        }

        return (Minimum.Of(slacks), Minimum.OfLinks(rows.SelectMany(row => row.Links), slacks));
    }

    private (Op Slack, Op Link) WriteTable(Routine code, CbfRow row, Table table, int start)
    {
        var views = code.Views(_arrays!.All, start, table.PaddedCount);
        var gaps = _frame.Guard is { } guard ? code.View("gaps", guard.GapsOf(row.Chain)) : null;
        var input = code.LetAll(Ports.Input.Names, _input.Values);
        RowMinimum slacks = new(code, table, "slack", 1), links = new(code, table, "link", 1);
        using (ControllerFrame.EachRow(code, table))
        {
            var need = row.Need(code, gaps);
            var slack = Op.Dot(row.Slopes, input) - need;
            links.Take(Minimum.Of(row.Links), watched: code.Name(row.Chain.Name + " slack", slack));
            code.Cells(views, Table.Row.Value).Assign([-table.IfOn(-need), .. row.Slopes, slacks.Take(slack)]);
        }

        return (slacks.Value, links.Value);
    }
}
