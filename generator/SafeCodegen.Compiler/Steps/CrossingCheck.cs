using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Steps.StepConstants;

namespace SafeCodegen.Compiler.Steps;

/// <summary>
/// For a controller with no guard: whether a barrier is negative on the straight line to where its model expects the state
/// at the next step. It walks back from that end, each time as far as every barrier's tangent stays positive. That finds any
/// crossing of a barrier that is convex or concave along the line, and nearly always takes one evaluation. It is no proof.
/// </summary>
internal sealed class CrossingCheck
{
    /// <summary>Each move towards a round obstacle at least halves the distance to it.</summary>
    private const int MostMoves = 40;

    /// <summary>The share of the line that is not looked at, so that a start on a boundary ends the walk.</summary>
    private const double Start = 1e-6;

    /// <summary>In place of a share of the line: it leaves more than all of the line to go, which ends the walk.</summary>
    private const double Crossed = -2;

    private static readonly Variable Time = Variable.Parameter("time", Scalar.Number);

    private readonly ControllerFrame _frame;
    private readonly Spec _spec;
    private readonly Variable _change;
    private readonly Procedure _check;

    /// <summary>All the chains, where they are few enough for a step to test them itself.</summary>
    private readonly IReadOnlyList<Chain>? _inline;

    public CrossingCheck(ControllerFrame frame, Spec spec, IReadOnlyList<Chain> chains)
    {
        (_frame, _spec) = (frame, spec);
        _change = Variable.Parameter("change", frame.Ports.State);
        var lines = chains.Select(chain => Describe(chain, frame.X, _change.Values, Time.Value));
        var groups = BarrierGroup.Split(lines, line => (line.Name, line.Table, line.Cost));
        _inline = groups is [{ Table: null }] ? chains : null;
        _check = WriteWalk([.. groups.Select(WritePart)]);
    }

    /// <summary>A quicker test for the convex barriers, where the change is drift + response·drive. Null if it has none.</summary>
    public TangentTest? Foresee(Routine code, Op[] drift, Matrix response)
    {
        if (_inline?.Where(chain => Convexity.IsShown(_spec, chain)).ToList() is not [_, ..] convex) return null;
        code.Remark("What the convex barriers leave for the input to do within a sample.");
        return new(code, _frame, _spec, convex, drift, response);
    }

    /// <summary>Reports a step that would otherwise pass as safe, if this change of state crosses a barrier.</summary>
    /// <remarks>It belongs at the end of a step, where its call finds no other values in registers.</remarks>
    /// <param name="foreseen">From <see cref="Foresee"/>, with the drive that gives this change.</param>
    public void Apply(Routine code, StepFlags flags, IReadOnlyList<Op> expectedChange, (TangentTest Test, Op[] Drive)? foreseen = null)
    {
        const StatusFlags unsafeAlready = StatusFlags.Infeasible | StatusFlags.OutsideSafeSet;
        code.Remark("The law holds in continuous time. It does not cover a sample that is expected to cross a barrier.");
        var isClear = foreseen is var (test, drive) ? code.Name("tangentsHold", test.Clears(drive)) : Op.True;
        var others = _inline?.Except(foreseen?.Test.Chains ?? []).ToList();
        if (others is [_, ..]) isClear &= IsClear(code, others, code.LetAll(_frame.Ports.State.Locals("change"), expectedChange));
        var isDoubtful = _inline is null ? Op.True : !isClear;
        using var doubtful = code.When(isDoubtful & flags.Status.Value.Lacks(unsafeAlready), "mayCross");

        // Not a local, which the JIT would have to clear at every step.
        var change = _frame.Module.Scratch("Change", _frame.Ports.State);
        code.Cells(change).Assign(code.Fit(expectedChange));
        flags.Raise(StatusFlags.AssumptionBroken, code.Call(_check, _frame.Ports.StateIn, change));
    }

    /// <summary>Whether the walk would end with its first move.</summary>
    private Op IsClear(Routine code, IReadOnlyList<Chain> chains, Op[] change)
    {
        var next = code.LetAll(_frame.Ports.State.Locals("expected"), _frame.X.Plus(change));
        var lines = chains.Select(chain => Describe(chain, next, change, SampleTime)).ToList();
        var flat = lines.Where(line => line.Rise is null).Select(line => line.Margin);
        var curved = lines.Where(line => line.Rise is not null)
            .Select(line => code.Name(line.Name + " expected", line.Margin) >= Op.Greater(line.Rise!, 0));
        return code.Name("isClear", Op.All(curved.Append(Minimum.Of([.. flat.DefaultIfEmpty(0)]) >= 0)));
    }

    /// <param name="time">Since the sample began, for the parameters and rows that move.</param>
    private Line Describe(Chain chain, IReadOnlyList<Op> point, Op[] change, Op time)
    {
        var (margin, table) = (chain.Links[0], _frame.TableOf(chain));
        var (now, rates) = (_frame.LoweringAt(point, table), _spec.RatesWith(chain.Barrier?.Table));
        var later = new Lowering(symbol => now.Of(symbol) + (rates.TryGetValue(symbol, out var rate) ? time * now.Of(rate) : 0));
        var moving = margin.Symbols().Where(symbol => symbol.Role == SymbolRole.State || rates.ContainsKey(symbol)).ToList();
        var slopes = moving.Select(symbol => margin.Graph.Derivative(margin, symbol)).ToList();
        var changes = moving.Select(symbol => symbol.Role == SymbolRole.State ? change[symbol.Index] : SampleTime * now.Of(rates[symbol]));
        var isFlat = !slopes.SelectMany(slope => slope.Symbols()).Intersect(moving).Any();
        return new(chain.Name, table, later.Of(margin), isFlat ? null : later.Dot(slopes, changes));
    }

    private Procedure WritePart(BarrierGroup<Line> group)
    {
        var code = _frame.Module.Begin("ClearanceOf" + group.Name, _frame.Ports.StateIn, _change, Time);
        _frame.NameSpecValues(code);
        var share = code.Declare("share", 1);
        var least = group.Table is { } table ? WriteRows(code, group.Members[0], table, share) : WriteLines(code, group.Members, share);
        code.Return(Op.Select(least >= 0, share.Value, Crossed));
        return code.Finish(
            $"How much of the change can be undone before a tangent to {group.Subject} reaches 0. Negative where a barrier is.", group.Hints);
    }

    private static Op WriteLines(Routine code, IReadOnlyList<Line> lines, Cell share)
    {
        code.Fit(lines.SelectMany(line => new[] { line.Margin, line.Rise }).OfType<Op>());
        var curved = lines.Where(line => line.Rise is not null).ToList();
        foreach (var line in curved) Shorten(code, line, Op.True, share);
        return Minimum.OfLinks(lines.Select(line => line.Margin), curved.Select(line => line.Margin));
    }

    private static Op WriteRows(Routine code, Line line, Table table, Cell share)
    {
        var margins = new RowMinimum(code, table, "margin", 1);
        using (ControllerFrame.EachRow(code, table))
        {
            code.Fit(new[] { line.Margin, line.Rise }.OfType<Op>());
            margins.Take(line.Margin, watched: code.Name(line.Name + " margin", line.Margin));
            if (line.Rise is not null) Shorten(code, line, table.IsOn, share);
        }

        return margins.Value;
    }

    private static void Shorten(Routine code, Line line, Op isOn, Cell share)
    {
        var (margin, rise) = (code.Let(line.Name + " margin", line.Margin), code.Let(line.Name + " rise", line.Rise!));
        using (code.When(isOn & (margin < rise), line.Name + " is near")) share.Value = Op.Lesser(share.Value, margin / rise);
    }

    private Procedure WriteWalk(IReadOnlyList<Procedure> parts)
    {
        var code = _frame.Module.Begin("Crosses", _frame.Ports.StateIn, _change);
        var remaining = code.Declare("remaining", 1);
        using (code.While("move", MostMoves, () => (remaining.Value > Start) & (remaining.Value <= 1), "walking"))
        {
            var point = code.Reserve("point", _frame.Ports.State);
            code.Cells(point).Assign(_frame.X.Plus(_change.Values.Select(change => remaining.Value * change)));
            var time = code.Let("time", remaining.Value * SampleTime);
            var share = code.Declare("share", code.Call(parts[0], point, _change, time));
            foreach (var part in parts.Skip(1)) share.Value = Op.Lesser(share.Value, code.Call("next", part, point, _change, time));
            remaining.Value -= share.Value;
        }

        code.Return(!(remaining.Value <= Start));
        return code.Finish("Whether a barrier is found negative along a change of state, on a walk back from its end.", Hints.KeepApart);
    }

    /// <summary>A barrier at a point of the line, and what its tangent there gains over the whole line: null where it is flat.</summary>
    private sealed record Line(string Name, Table? Table, Op Margin, Op? Rise)
    {
        public int Cost => Op.Closure([Margin, Rise ?? 0]).Count + 4;
    }
}
