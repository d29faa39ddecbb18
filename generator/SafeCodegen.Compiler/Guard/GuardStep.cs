using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The guard, as a method's step sees it. It takes the method's input, and gives the nearest one that it can prove
/// safe.
/// </summary>
internal sealed class GuardStep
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

    /// <summary>The array of a chain's gaps. A table's rows in lanes need a view of it.</summary>
    public Variable GapsOf(Chain chain) => _watchlist[chain].Gaps;

    /// <inheritdoc cref="Buffers.Standoff"/>
    public Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps = null) =>
        new Buffers(_guard, _watchlist).Standoff(code, chain, point, gaps);

    /// <summary>Adds the test of a start. Call it once.</summary>
    public GuardMembers AddMembers() => new(_verdicts.Readout, StartRoutine.Add(_guard));

    /// <summary>Guards an input that is finite and within its limits, and gives the one to apply.</summary>
    /// <param name="solver">
    /// A row solver in the inputs' units, with room for a row of every barrier. Null for one of its own.
    /// </param>
    /// <param name="overruled">The method's own flags that a proof shows to be false alarms.</param>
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
        code.Remark("The guard moves the input, if it must, to one that it can prove safe until the next sample.");
        var input = code.Reserve("guarded", _guard.Ports.Input);
        code.Cells(input).Assign(wanted);
        var verdict = code.Call("verdict", _proof.Procedure, _guard.Ports.StateIn, input);
        using (code.Briefly(verdict.Lacks(StatusFlags.Unproved)))
            flags.Status.Value = flags.Status.Value.Without(overruled | StatusFlags.Infeasible);
        flags.Raise(verdict);

        var applied = code.LetAll(_guard.Ports.Input.Locals("applied"), code.Cells(input).Values());
        using (code.When(!Op.All(applied.Zip(wanted, Op.Same)), "guard acted"))
        {
            flags.Status.Value = flags.Status.Value.Without(StatusFlags.Saturated) | StatusFlags.Modified;
            if (_guard.Spec.HasInputLimits)
                flags.Raise(StatusFlags.Saturated, InputLimits.AnyIsReached(_guard.Spec, applied));
        }

        return applied;
    }

    /// <summary>
    /// For a step that was refused: nothing is known of the sample that follows it. Call it after <see cref="Apply"/>.
    /// </summary>
    public void Skip(Routine code) => _proof!.Skip(code);
}
