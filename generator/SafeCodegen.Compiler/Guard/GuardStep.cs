using SafeCodegen.Compiler.Algebra;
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
    private readonly Variable _contradictions;
    private ProofRoutine? _proof;

    public GuardStep(ControllerFrame controller, GuardDesign design)
    {
        _guard = new(controller, design);
        _watchlist = new(_guard);
        _contradictions = controller.Module.State(
            "Contradictions", Scalar.Index, "The samples that no plant of the spec explains.");
    }

    public Readout Contradictions => new(
        nameof(Contradictions),
        "How many samples since the last reset no plant of the spec can explain.",
        _contradictions.Value);

    /// <summary>The array of a chain's gaps. A table's rows in lanes need a view of it.</summary>
    public Variable GapsOf(Chain chain) => _watchlist[chain].Gaps;

    /// <summary>
    /// ψ − ψ_low + buffer: how far above 0 a method should keep a last link, to stay just clear of where the guard
    /// acts. For a table it is the current row's.
    /// </summary>
    /// <param name="point">Gives the spec's expressions at the measurement and the estimates.</param>
    public Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps = null)
    {
        var entry = _watchlist[chain];
        var errors = _guard.Spec.States.Select(state => state.Error?.Value ?? 0).ToList();
        var blur = Op.Dot(errors, chain.Gradient.Select((slope, i) => errors[i] == 0 ? 0 : Op.Abs(point.Of(slope))));
        var lowest = LeastOf(code, chain, point, chain.RelativeDegree - 1);
        var spread = lowest is null ? blur : point.Of(chain.LastLink) - lowest;

        // A smoothed state is within ε of the measurement. A raw one jumps by up to 2ε.
        var jumps = _guard.Controller.Smoother is null ? Watchlist.Buffering * blur : blur;
        var steady = spread + jumps + (Watchlist.Buffering * entry.Floor);
        var learned = Watchlist.Buffering * StepConstants.SampleTime * (gaps ?? entry.Gaps)[entry.Index];
        return code.Name(chain.Name + " standoff", learned + steady);
    }

    /// <summary>A link's least value over X₀ and Θ. Null where it holds no unknown.</summary>
    public Op? LeastOf(Routine code, Chain chain, Lowering point, int link)
    {
        if (chain.Links[link].Symbols().All(symbol => symbol.Role != SymbolRole.Unknown)) return null;
        return _guard.Enclose(code, [chain.Name + " range"], [_watchlist[chain].Chain.Links[link]], AtStart)[0].Low;

        Op AtStart(Symbol symbol) => symbol.Role == SymbolRole.State
            ? _guard.Around(point.Of(symbol), symbol.Index)
            : IntervalLowering.Near(point.Of(symbol));
    }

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
        var rowCount = RowSolverCalls.CountRows(design.Chains.Select(chain => chain.Chain));
        var procedure = AddGuard(model, solver ?? new(_guard.Module, "GuardSolver", design.Units, rowCount));

        // A proof needs none of the method's assumptions, and the guard watches its own.
        if (design.ReportsContradictions) overruled |= StatusFlags.AssumptionBroken;
        code.Remark("The guard moves the input, if it must, to one that it can prove safe until the next sample.");
        var input = code.Reserve("guarded", _guard.Ports.Input);
        code.Cells(input).Assign(wanted);
        var verdict = code.Call("verdict", procedure, _guard.Ports.StateIn, input);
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
    public void Skip(Routine code)
    {
        _proof!.Sample.Forget(code);
        code[_proof.WasProved].Value = Op.False;
    }

    private Procedure AddGuard(MethodModel model, RowSolverCalls solver)
    {
        var parameters = new ParameterWatch(_guard);
        var proof = _proof = new(_guard, model, _watchlist, parameters, solver);
        var (state, input) = (_guard.Ports.StateIn, Variable.Parameter("input", _guard.Ports.Input, Passing.Ref));
        var code = _guard.Module.Begin("Guard", state, input);
        var status = code.Declare("status", StatusFlags.Unchanged);
        if (proof.Sample.Measured is not null && parameters.PlantMayHaveSwitched() is { } hasSwitched)
        {
            using (code.When(hasSwitched, "switched")) proof.Sample.Forget(code);
        }

        if (_guard.Design.Envelope is { } envelope) ProveNearOrFar(code, status, input, envelope, parameters, model);
        else status.Value = code.Call(proof.Procedure, state, input, Op.False);

        using (code.When(status.Value.Has(StatusFlags.AssumptionBroken), "contradicted"))
        {
            var count = code[_contradictions];
            using (code.Briefly(count.Value < Op.Index(int.MaxValue))) count.Value += 1;
            if (!_guard.Design.ReportsContradictions) status.Value = status.Value.Without(StatusFlags.AssumptionBroken);
        }

        code[proof.WasProved].Value = status.Value.Lacks(StatusFlags.Unproved);
        code.Cells(_guard.LastInput).Assign(code.Cells(input).Values());
        parameters.Remember(code);
        code.Return(status.Value);
        return code.Finish(
            "Proves that every barrier holds until the next sample, for every plant of the spec, or gives Unproved.");
    }

    private void ProveNearOrFar(
        Routine code, Cell status, Variable input, Envelope envelope, ParameterWatch parameters, MethodModel model)
    {
        var (state, proof) = (_guard.Ports.StateIn, _proof!);
        code.Remark("In and just beside the ranges, the build's bounds prove a barrier that is far enough away.");
        var inRanges = state.Values.Zip(
            envelope.Measured, (value, covered) => (value >= covered.Low) & (value <= covered.High));
        var isInEnvelope = code.Let("isInEnvelope", Op.All([.. inRanges, parameters.AreInEnvelope(code)]));
        var leastSlack = code.Call("leastSlack", _watchlist.AddLeastSlack(model.EstimateOf), state);
        var wanted = code.Cells(input).Values();
        var canBeFar = _watchlist.Entries.All(entry => entry.Clearances is not null);
        if (canBeFar)
        {
            var allAreFar = isInEnvelope & (leastSlack >= 0) & ProofRoutine.AreInEnvelope(_guard, wanted, wanted);
            using (code.When(allAreFar, "all are far"))
            {
                code.Raise(status, StatusFlags.AssumptionBroken, proof.Sample.HasJumped(code, envelope));
                proof.Sample.Remember(code, Op.True, Op.False);
            }
        }

        using (canBeFar ? code.Otherwise("some are near") : default)
            status.Value = code.Call(proof.Procedure, state, input, isInEnvelope);
    }
}
