using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The rows slopes·u ≥ need that are not just bounds, with a need of −∞ for one that is off.</summary>
internal sealed class RowArrays
{
    private readonly CbfFrame _frame;
    private readonly int _count;

    public RowArrays(CbfFrame frame, int count)
    {
        (_frame, _count) = (frame, count);
        var padding = frame.Chains.Select(frame.TableOf).OfType<Table>().Select(table => table.PaddedCount - table.Rows.Count).DefaultIfEmpty(0).Max();
        var names = frame.Ports.Input.Locals("slopes").Prepend("Needs");
        All = count == 0 ? [] : [.. names.Select(name => frame.Module.Scratch(name, DataType.Array(Scalar.Number, count + padding)))];
    }

    /// <summary>The needs, then the slopes of each input.</summary>
    public IReadOnlyList<Variable> All { get; }

    private StructShape Inputs => _frame.Ports.Input;

    public void Store(Routine code, IReadOnlyList<Variable> arrays, Op index, Op need, IReadOnlyList<Op> slopes)
    {
        code[arrays[0], index].Value = need;
        for (var j = 0; j < Inputs.Count; j++) code[arrays[1 + j], index].Value = slopes[j];
    }

    /// <summary>Hands the solver every row that some input within the limits breaks.</summary>
    public void Pose(Routine code)
    {
        if (_count == 0) return;
        using var loop = code.Loop("row", _count, out var row);
        var (need, slopes) = Read(code, row);
        var limits = _frame.Spec.Inputs.Select(input => input.Limits).ToList();
        var lowest = limits.All(range => range is { IsBounded: true })
            ? Op.Sum(slopes.Select((slope, j) => Op.Lesser(limits[j]!.Value.Low * slope, limits[j]!.Value.High * slope)))
            : -Op.Infinity;
        code.Continue(need <= lowest);
        _frame.Solver.AddRow(code, need, slopes, slopes);
    }

    /// <summary>
    /// With two inputs, the answer for the row that is broken most and the box has a closed form, and nearly always meets the other
    /// rows too. Gives whether that has settled the input.
    /// </summary>
    public Op TryOneRow(Routine code, Variable input, IReadOnlyList<Op> nominal, Op[] lowest, Op[] highest, Op hasRoom)
    {
        if (_count == 0 || Inputs.Count != 2) return Op.False;
        var point = code.Cells(input);
        var (worst, leastSlack) = (code.Declare("worst", Op.Index(0)), code.Declare("worstSlack", 0));
        using (code.Loop("row", _count, out var row))
        {
            var slack = code.Let("slack", Slack(code, row, point.Values()));
            using (code.When(slack < leastSlack.Value, "is worse")) (worst.Value, leastSlack.Value) = (row, slack);
        }

        var (need, slopes) = Read(code, worst.Value);
        var (first, second, isSound) = Project(code, need, slopes, nominal, lowest, highest);
        var isSolved = code.Declare("isSolved", hasRoom & isSound);
        using (code.Loop("other", _count, out var row))
        using (code.Briefly((Slack(code, row, [first, second]) < 0) & !Op.Same(row, worst.Value)))
            isSolved.Value = Op.False;
        point.Assign([first, second]);
        return isSolved.Value;
    }

    /// <summary>An input with no bounds is never clipped.</summary>
    private static Op IsKept(Op clipped, Op value) => clipped.Equals(value) ? Op.True : Op.Same(clipped, value);

    private Op Slack(Routine code, Op row, IReadOnlyList<Op> input) =>
        Op.Dot(All.Skip(1).Select(slopes => code[slopes, row].Value), input) - code[All[0], row].Value;

    private (Op Need, Op[] Slopes) Read(Routine code, Op row) =>
        (code.Let("need", code[All[0], row].Value), code.LetAll(Inputs.Locals("slope"), All.Skip(1).Select(slopes => code[slopes, row].Value)));

    private (Op First, Op Second, Op IsSound) Project(Routine code, Op need, Op[] slopes, IReadOnlyList<Op> nominal, Op[] lowest, Op[] highest)
    {
        code.Remark("The nearest point of that row's line, then along the line into the box: first in one input, then in the other.");
        var units = _frame.Design.Units;
        Op[] pulls = [slopes[0], units[1] * units[1] / (units[0] * units[0]) * slopes[1]];
        var move = code.Let("move", (need - Op.Dot(slopes, nominal)) / Op.Dot(slopes, pulls));
        var foot = code.LetAll(Inputs.Locals("foot"), nominal.Select((value, j) => value + (move * pulls[j])));
        var clipped = code.Let("clipped", Op.Clamp(foot[0], lowest[0], highest[0]));
        var partner = code.Let("partner", Op.Select(IsKept(clipped, foot[0]), foot[1], Op.AsWritten(OpKind.Divide, need - (slopes[0] * clipped), slopes[1])));
        var second = code.Let("second", Op.Clamp(partner, lowest[1], highest[1]));
        var first = code.Let("first", Op.Select(IsKept(second, partner), clipped, Op.AsWritten(OpKind.Divide, need - (slopes[1] * second), slopes[0])));

        // A huge nominal input would leave only rounding after the move.
        var size = Op.Sum(nominal.Append(first).Append(second).Select((value, j) => Op.Abs(value) / units[j % 2]));
        return (first, second, (lowest[0] <= first) & (first <= highest[0]) & (size < Op.Sqrt(Limit.MostCancellation)));
    }
}
