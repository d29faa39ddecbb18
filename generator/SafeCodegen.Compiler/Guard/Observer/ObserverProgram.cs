using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The observer with no filter behind it, for a log whose inputs are already decided. A step passes its input on, and
/// is <c>Unproved</c> where it had no prediction to compare the measurement with.
/// </summary>
internal sealed class ObserverProgram
{
    private readonly Spec _spec;
    private readonly ControllerFrame _frame;
    private readonly SetObserver _observer;

    /// <param name="design">Of a spec with no barriers and no backup.</param>
    public ObserverProgram(SetDesign design)
    {
        var unknowns = (_spec = design.Spec).Plant.Unknowns;
        _frame = new(_spec, [], [], unknowns.Select(unknown => unknown.Name));
        var schedule = new Schedule(_spec, design.LongestPiece);
        var sample = schedule.Add(1, slot => slot);
        var sets = new SetFrame(_frame, design, schedule, shelfCount: 1);
        var theta = Module.State("Theta", Ports.Theta, "θ̂.", unknowns.Select(unknown => (Op)unknown.Guess));
        _observer = new(sets, new(sets, design.Rates), sample, theta);
    }

    private Ports Ports => _frame.Ports;

    private Module Module => _frame.Module;

    public ControllerProgram Build()
    {
        var ones = Module.State("Lambda", Ports.Input, "All 1.", _spec.Inputs.Select(_ => (Op)1));
        var applied = Module.State("LastInput", Ports.Input, "The last u.", _spec.Inputs.Select(_ => (Op)0));
        var state = _observer.State;
        return new(_spec.Name, "observer", Ports, Module)
        {
            SampleTime = _spec.SampleTime.Value,
            Description = new([$"Follows the plant `{_spec.Name}`, and changes no input."], []),
            Constants = [_frame.SampleTime],
            Advance = AddAdvance(applied),
            ReferenceFor = AddReference(),
            MarginsAt = new MarginsRoutine(_frame).Add([]),
            SoftMargin = AddSoftMargin(),
            SignCeiling = 0,
            Observer = new([.. _spec.States.Select(each => each.IsMeasured)], AddTakeInput(), HasBackup: false),
            Reset = Resetting.AddTo(Module),
            Restart = new(
                [.. _spec.Plant.Unknowns.Select(unknown => ControllerFrame.BoundsOf(unknown.Range))],
                [.. _spec.Inputs.Select(_ => new Bounds(1, 1))],
                null,
                []),
            Readouts = new(_observer.Theta!, new(ones, ones, ones), state.Value, state.Value, applied, 0, 0)
            {
                Others =
                [
                    _observer.Contradictions,
                    new("StateLow", "The lower corner of the set.", state.Low),
                    new("StateHigh", "The upper corner of the set.", state.High),
                ],
            },
        };
    }

    private Procedure AddAdvance(Variable applied)
    {
        var code = Module.Begin("Advance", Ports.AdvanceParameters);
        var findings = code.Call("findings", _observer.Observe, Ports.StateIn);
        code.Cells(applied).Assign(Ports.Nominal.Values);
        _observer.Push(code, Ports.Nominal.Values);
        code.Cells(Ports.InputOut).Assign(code.Cells(applied).Values());
        code.Return(findings | Op.Select(_observer.IsNew(code), StatusFlags.Unproved, StatusFlags.Unchanged));
        return code.Finish("Takes in a measurement, and the input that followed it.");
    }

    private Procedure AddTakeInput()
    {
        var input = Variable.Parameter("input", Ports.Input);
        var code = Module.Begin("TakeAppliedInput", input);
        _observer.Replace(code, input.Values);
        return code.Finish("This input was applied.");
    }

    private Procedure AddReference()
    {
        var code = Module.Begin("NominalFor", Ports.SetPointIn, Ports.ReferenceOut);
        code.Clear(Ports.ReferenceOut);
        return code.Finish("There are no outputs to steer.");
    }

    private Procedure AddSoftMargin()
    {
        var code = Module.Begin("LeastLastLink", Ports.SoftMarginParameters);
        code.Clear(Ports.GradientOut);
        (code[Ports.RateOut].Value, code[Ports.LeastLinkOut].Value) = (0, 1);
        code.Return(Op.Infinity);
        return code.Finish("There are no barriers to keep.");
    }
}
