using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>What the routines of a <c>cbf</c> controller share.</summary>
internal sealed class CbfFrame : ControllerFrame
{
    private readonly Dictionary<string, Lowering> _points = [];
    private readonly RowSolverCalls? _solver;

    public CbfFrame(ControllerDesign whole, CbfDesign design)
        : base(whole.Spec, whole.Chains, design.Tracking.Outputs.Select(output => output.Name), whole.Spec.Plant.Unknowns.Select(unknown => unknown.Name))
    {
        (Spec, Chains, Design) = (whole.Spec, whole.StepChains, design);
        var unknowns = Spec.Plant.Unknowns;
        Theta = Module.State("Theta", Ports.Theta, "θ̂.", unknowns.Select(unknown => (Op)unknown.Guess));
        LastState = Module.State("LastState", Ports.State, "The last x.", Ports.State.Names.Select(_ => (Op)Limit.NotANumber));
        LastInput = Module.State("LastInput", Ports.Input, "The last u.", Spec.Inputs.Select(input => (Op)input.Initial));
        _solver = Spec.Backup is null ? new(Module, "Solver", design.Units, RowSolverCalls.CountRows(Chains), Spec) : null;
        Smoother = whole.Smoothing is { } gains ? new(this, Spec, gains) : null;
        Calm = new(this, Spec);
        Guard = Spec.Backup is null ? whole.Guard?.AddTo(this, Spec.UsesObserver ? Theta : null) : null;
    }

    public static Op Alpha { get; } = Op.Named(nameof(Alpha));

    public Spec Spec { get; }

    public IReadOnlyList<Chain> Chains { get; }

    public CbfDesign Design { get; }

    public Variable Theta { get; }

    public Variable LastState { get; }

    public Variable LastInput { get; }

    public RowSolverCalls Solver => _solver ?? throw new InvalidOperationException("A backup has no rows of chains.");

    public CalmValues Calm { get; }

    /// <summary>Null with a backup too, which has no chains.</summary>
    public IGuard? Guard { get; }

    /// <summary>An unknown's estimate, or the middle of a disturbance's range.</summary>
    public Op EstimateOf(Symbol symbol) => symbol.Role == SymbolRole.Disturbance || Spec.RangeOf(symbol).Width == 0
        ? Spec.RangeOf(symbol).Middle
        : Theta.Values[symbol.Index];

    /// <summary>At the measured state and the estimates, and at the current row of the table, if any.</summary>
    public Lowering AtEstimates(Table? table = null) =>
        _points.TryGetValue(table?.Name ?? "", out var known) ? known : _points[table?.Name ?? ""] = LoweringAt(X, table, EstimateOf);

    /// <summary>The same at the state that the rows see.</summary>
    public Lowering AsSeen(Table? table) =>
        Calm.Over(Smoother is null ? AtEstimates(table) : LoweringAt(Seen.Values, table, EstimateOf), table);

    /// <summary>Gives locals the names of the spec's states, unknowns and <c>let</c>s.</summary>
    public void NameValues(Routine code)
    {
        NameSpecValues(code);
        foreach (var unknown in Spec.Plant.Unknowns) code.NameAsInSpec(unknown.Name, EstimateOf(unknown.Symbol));
        foreach (var let in Spec.Lets.Where(let => let.Value.Symbols().All(symbol => symbol.Role is SymbolRole.State or SymbolRole.Unknown)))
            code.NameAsInSpec(let.Name, AtEstimates().Of(let.Value));
    }
}
