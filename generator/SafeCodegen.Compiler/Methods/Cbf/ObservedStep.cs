using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// The step of a controller with an observer. The observer goes first, and tracking and the rows then work at its estimate in
/// place of the measurement.
/// </summary>
internal abstract class ObservedStep
{
    private readonly Variable _isSensed;
    private readonly Procedure _sense;

    /// <param name="sense">(state), giving the observer's findings.</param>
    /// <param name="seen">Where that leaves the estimate.</param>
    protected ObservedStep(CbfFrame frame, SetObserver observer, Procedure sense, Variable seen)
    {
        (Frame, Observer, Seen) = (frame, observer, seen);
        _isSensed = frame.Module.State("IsSensed", Scalar.Truth, "Whether the observer has run in this step.");
        Findings = frame.Module.Scratch("Findings", Scalar.Status);
        var code = frame.Module.Begin("SenseOnce", Ports.StateIn);
        using (code.Briefly(code[_isSensed].Value)) code.Return();
        code[_isSensed].Value = Op.True;
        code[Findings].Value = code.Call(sense, Ports.StateIn);
        _sense = code.Finish("Runs the observer, unless tracking has done so in this step.");
    }

    public SetObserver Observer { get; }

    public abstract GuardMembers GuardMembers { get; }

    public virtual IEnumerable<Readout> Readouts =>
    [
        Observer.Contradictions,
        new("StateLow", "The lower corner of the observer's set, at the last step's measurement.", Observer.State.Low),
        new("StateHigh", "The upper corner of the observer's set, at the last step's measurement.", Observer.State.High),
    ];

    protected CbfFrame Frame { get; }

    protected Ports Ports => Frame.Ports;

    protected Spec Spec => Frame.Spec;

    protected Variable Seen { get; }

    /// <summary>NotFinite, AssumptionBroken or neither.</summary>
    protected Variable Findings { get; }

    /// <summary>A routine that takes the state first, made to work at the estimate.</summary>
    public Procedure AtEstimate(Procedure procedure)
    {
        var code = Frame.Module.Begin(procedure.Name + " AtEstimate", [.. procedure.Parameters]);
        code.Run(_sense, Ports.StateIn);
        code.Run(procedure, [Seen, .. procedure.Parameters.Skip(1).Select(parameter => (Argument)parameter)]);
        return code.Finish("Runs the observer, and then the same at its estimate.");
    }

    /// <param name="lastNominal">Keeps the nominal input of a finite step.</param>
    public Procedure AddAdvance(Variable lastNominal)
    {
        var decide = AddDecide();
        var code = Frame.Module.Begin("Advance", Ports.AdvanceParameters);
        code.Run(_sense, Ports.StateIn);
        code[_isSensed].Value = Op.False;
        var isMeasured = code.Let("isMeasured", code[Findings].Value.Lacks(StatusFlags.NotFinite));
        using (code.When(Observer.HasSet(code), "has set"))
        {
            code.Cells(Frame.LastState).Assign([.. Spec.States.Select((state, i) =>
                Op.Select(state.IsMeasured ? isMeasured : Op.False, Frame.X[i], code[Observer.State.Value, i].Value))]);
        }

        var status = code.Call("status", decide, Seen, Ports.Nominal);
        using (code.When(status.Lacks(StatusFlags.NotFinite), "finite")) code.Cells(lastNominal).Assign(Ports.Nominal.Values);
        code.Cells(Ports.InputOut).Assign(code.Cells(Frame.LastInput).Values());
        code.Return(status);
        return code.Finish("One step: the observer, and then the input nearest to the nominal one that keeps every barrier.", Hints.Leads);
    }

    public ObserverMembers AddMembers()
    {
        var input = Variable.Parameter("input", Ports.Input);
        var code = Frame.Module.Begin("TakeAppliedInput", input);
        using (code.Briefly(Op.All(Observer.Latest(code).Zip(input.Values, Op.Same)))) code.Return();
        Observer.Replace(code, input.Values);
        Abandon(code);
        using (code.When(StepFlags.AreFinite(input.Values), "finite"))
            code.Cells(Frame.LastInput).Assign([.. input.Values.Zip(Spec.Inputs, InputReach.Limit)]);
        var procedure = code.Finish("The app applied this input. No proof covers it, so the next step is a start.");
        return new([.. Spec.States.Select(state => state.IsMeasured)], procedure, HasBackup: Spec.Backup is not null);
    }

    /// <summary>Adds the routine (estimate, nominal) that sets the last input, queues it, and gives the status.</summary>
    protected abstract Procedure AddDecide();

    /// <summary>The plant does not get the input that was proved.</summary>
    protected abstract void Abandon(Routine code);

    /// <summary>Repeats the last input.</summary>
    protected void Refuse(Routine code, StepFlags flags)
    {
        flags.Refuse();
        Observer.Push(code, code.Cells(Frame.LastInput).Values());
        Abandon(code);
    }

    protected void FlagChanges(StepFlags flags, IReadOnlyList<Op> input, IReadOnlyList<Op> nominal)
    {
        flags.Raise(StatusFlags.Modified, !Op.All(input.Zip(nominal, Op.Same)));
        if (Spec.HasInputLimits) flags.Raise(StatusFlags.Saturated, InputLimits.AnyIsReached(Spec, input));
    }
}
