using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The guard of chains that works on the measurement, in intervals and over a whole sample.</summary>
internal sealed class GuardStep : IGuard
{
    public const string Summary =
        "A guard proves each step safe until the next sample, for every plant of the spec, or reports `Unproved`.";

    private readonly GuardFrame _guard;
    private readonly Watchlist _watchlist;
    private readonly BarrierVerdicts _verdicts;
    private readonly Variable _contradictions;
    private StepProof? _proof;

    public GuardStep(ControllerFrame controller, GuardDesign design)
    {
        _guard = new(controller, design);
        _watchlist = new(_guard);
        _verdicts = new(controller);
        _contradictions = controller.Module.State(
            "Contradictions", Scalar.Index, "The samples that no plant of the spec explains.");
    }

    public Readout Contradictions => new(
        nameof(Contradictions),
        "How many samples since the last reset no plant of the spec can explain.",
        _contradictions.Value);

    public Variable GapsOf(Chain chain) => _watchlist[chain].Gaps;

    /// <inheritdoc cref="Buffers.Standoff"/>
    public Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps = null) =>
        new Buffers(_guard, _watchlist).Standoff(code, chain, point, gaps);

    public GuardMembers AddMembers() => new(_verdicts.Readout, StartRoutine.Add(_guard));

    public Op[] Apply(
        Routine code,
        StepFlags flags,
        IReadOnlyList<Op> wanted,
        MethodModel model,
        RowSolverCalls? solver,
        StatusFlags overruled)
    {
        var design = _guard.Design;
        _proof = new(_guard, _watchlist, _verdicts, _contradictions, rows =>
            new InputSearch(_guard, rows, model, solver ?? new(_guard.Module, "GuardSolver", design.Units, rows.Capacity)));

        // A proof needs none of the method's assumptions, and the guard watches its own.
        if (design.ReportsContradictions) overruled |= StatusFlags.AssumptionBroken;
        return GuardCall.Add(code, flags, _guard.Spec, wanted, overruled, _proof.Procedure, _guard.Ports.StateIn);
    }

    public void Skip(Routine code) => _proof!.Skip(code);
}
