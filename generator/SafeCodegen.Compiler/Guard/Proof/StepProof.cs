using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The guard's routine: a step far from every barrier needs only the build's bounds, and any other a proof.</summary>
internal sealed class StepProof
{
    private readonly GuardFrame _guard;
    private readonly Watchlist _watchlist;
    private readonly BarrierVerdicts _verdicts;
    private readonly ParameterWatch _parameters;
    private readonly SampleProof _proof;

    /// <param name="contradictions">The count of samples that no plant of the spec explains.</param>
    public StepProof(
        GuardFrame guard,
        Watchlist watchlist,
        BarrierVerdicts verdicts,
        Variable contradictions,
        Func<RowStore, IInputSearch> searchOver)
    {
        (_guard, _watchlist, _verdicts, _parameters) = (guard, watchlist, verdicts, new(guard));
        _proof = new(guard, watchlist, _parameters, verdicts, searchOver);
        Procedure = Add(contradictions);
    }

    /// <summary>(state, ref input), giving Unproved, AssumptionBroken, both or neither.</summary>
    public Procedure Procedure { get; }

    /// <summary>For a step that was refused: nothing is known of the sample that follows it.</summary>
    public void Skip(Routine code)
    {
        _proof.Sample.Forget(code);
        _verdicts.ProveNone(code);
    }

    private Procedure Add(Variable contradictions)
    {
        var (state, input) = (_guard.Ports.StateIn, Variable.Parameter("input", _guard.Ports.Input, Passing.Ref));
        var code = _guard.Module.Begin("Guard", state, input);
        Actuators.Admit(code, _guard.Spec, input, code.Cells(_guard.LastInput).Values());
        var status = code.Declare("status", StatusFlags.Unchanged);
        if (_proof.Sample.Measured is not null && _parameters.PlantMayHaveSwitched() is { } hasSwitched)
        {
            using (code.When(hasSwitched, "switched")) _proof.Sample.Forget(code);
        }

        if (_guard.Design.Envelope is { } envelope) ProveNearOrFar(code, status, input, envelope);
        else status.Value = code.Call(_proof.Prove, state, input, Op.False);

        using (code.When(status.Value.Has(StatusFlags.AssumptionBroken), "contradicted"))
        {
            var count = code[contradictions];
            using (code.Briefly(count.Value < Op.Index(int.MaxValue))) count.Value += 1;
            if (!_guard.Design.ReportsContradictions) status.Value = status.Value.Without(StatusFlags.AssumptionBroken);
        }

        code.Cells(_guard.LastInput).Assign(code.Cells(input).Values());
        _parameters.Remember(code);
        code.Return(status.Value);
        return code.Finish(
            "Proves that every barrier holds until the next sample, for every plant of the spec, or gives Unproved.");
    }

    private void ProveNearOrFar(Routine code, Cell status, Variable input, Envelope envelope)
    {
        var state = _guard.Ports.StateIn;
        code.Remark("In and just beside the ranges, the build's bounds prove a barrier that is far enough away.");
        var inRanges = envelope.Measured.Zip(state.Values, SampleProof.IsIn);
        var isInEnvelope = code.Let("isInEnvelope", Op.All([.. inRanges, _parameters.AreInEnvelope(code)]));
        var leastSlack = code.Call("leastSlack", _watchlist.AddLeastSlack(), state);
        var wanted = code.Cells(input).Values();
        var canBeFar = _watchlist.Entries.All(entry => entry.Clearances is not null);
        if (canBeFar)
        {
            var allAreFar = isInEnvelope & (leastSlack >= 0) & SampleProof.AreInEnvelope(_guard, wanted, wanted);
            using (code.When(allAreFar, "all are far"))
            {
                code.Raise(status, StatusFlags.AssumptionBroken, _proof.Sample.HasJumped(code, envelope));
                _proof.Sample.Remember(code, Op.True, Op.False);
                _verdicts.ProveAll(code);
            }
        }

        using (canBeFar ? code.Otherwise("some are near") : default)
            status.Value = code.Call(_proof.Prove, state, input, isInEnvelope);
    }
}
