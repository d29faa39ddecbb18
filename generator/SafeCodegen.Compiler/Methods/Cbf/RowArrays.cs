using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>The rows slopes·u ≥ need that are not just bounds, with a need of −∞ for one that is off.</summary>
internal sealed class RowArrays
{
    private readonly CbfFrame _frame;

    public RowArrays(CbfFrame frame, IEnumerable<BarrierGroup<CbfRow>> groups)
    {
        (_frame, Layout) = (frame, new(groups));
        var names = frame.Ports.Input.Locals("slopes").Prepend("Needs");
        Rows = [.. names.Select(name => frame.Module.Scratch(name, Layout.Array))];
        if (frame.Ports.Input.Count == 2) Slacks = frame.Module.Scratch("RowSlacks", Layout.Array);
    }

    public RowLayout<CbfRow> Layout { get; }

    /// <summary>The needs, then the slopes of each input.</summary>
    public IReadOnlyList<Variable> Rows { get; }

    /// <summary>By how much the latest input meets each row. Null unless <see cref="PlanarSolver"/> applies.</summary>
    public Variable? Slacks { get; }

    /// <summary>The rows, and then the slacks if they are kept.</summary>
    public IReadOnlyList<Variable> All => Slacks is null ? Rows : [.. Rows, Slacks];

    /// <summary>Hands the solver every row that some input within the limits breaks.</summary>
    public void Pose(Routine code)
    {
        var comforts = new RowComforts<CbfRow>(_frame, Layout, (part, each) => each.Comfort(part));
        comforts.Fill(code, _frame.Ports.StateIn);
        using var loop = code.Loop("row", Layout.Count, out var row);
        var need = code.Let("need", code[Rows[0], row].Value);
        var slopes = code.LetAll(_frame.Ports.Input.Locals("slope"), code.Cells(Rows.Skip(1), row).Values());
        var limits = _frame.Spec.Inputs.Select(input => input.Limits).ToList();
        var lowest = limits.All(range => range is { IsBounded: true })
            ? Op.Sum(slopes.Select((slope, j) => Op.Lesser(limits[j]!.Value.Low * slope, limits[j]!.Value.High * slope)))
            : -Op.Infinity;
        code.Continue(need <= lowest);
        _frame.Solver.AddRow(code, need, slopes, slopes);
        _frame.Solver.SetComfort(code, comforts.Of(code, row));
    }
}
