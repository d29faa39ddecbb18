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

    public int Count => _count;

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

    private (Op Need, Op[] Slopes) Read(Routine code, Op row) =>
        (code.Let("need", code[All[0], row].Value), code.LetAll(Inputs.Locals("slope"), All.Skip(1).Select(slopes => code[slopes, row].Value)));
}
