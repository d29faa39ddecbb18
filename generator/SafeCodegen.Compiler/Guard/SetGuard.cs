using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The guard of chains that works on the observer's set, in affine forms and piece by piece.</summary>
internal sealed class SetGuard : IGuard
{
    private readonly SetFrame _frame;
    private readonly PieceAdvance _advance;
    private readonly BarrierVerdicts _verdicts;
    private readonly ChainPlaces _places;
    private readonly Arrival _arrival;
    private readonly HoldNotes _notes;
    private readonly HoldRows _rows;
    private readonly Variable _hasArrived;

    /// <param name="theta">Takes the middle of Θ. Null where the method keeps estimates of its own.</param>
    public SetGuard(ControllerFrame controller, SetDesign design, IReadOnlyList<Chain> chains, Variable? theta)
    {
        var schedule = new Schedule(design.Spec, design.LongestPiece);
        var (sample, wait, hold) = (schedule.Add(1, slot => slot), schedule.AddWait(), schedule.AddHold());
        _frame = new(controller, design, schedule, shelfCount: 2);
        _advance = new(_frame, design.Rates);
        Observer = new(_frame, _advance, sample, theta);
        _verdicts = new(controller);
        _places = new(_frame, chains);
        _arrival = new(_frame, _advance, wait, _places, _verdicts);
        _notes = new(_frame, _places);
        _rows = new(_frame, _advance, hold, _places, _notes);
        _hasArrived = _frame.Module.Scratch("HasArrived", Scalar.Truth);
        Expected = _frame.Module.Scratch("ArrivalState", _frame.Ports.State);
        Sense = AddSense();
    }

    public SetObserver Observer { get; }

    /// <summary>(state), giving NotFinite, AssumptionBroken or neither. It starts a step.</summary>
    public Procedure Sense { get; }

    /// <summary>The middle of X₀: where the plant is expected when this step's input arrives.</summary>
    public Variable Expected { get; }

    public Readout Contradictions => Observer.Contradictions;

    public Variable GapsOf(Chain chain) => _notes.StandoffsOf(chain);

    public Op Standoff(Routine code, Chain chain, Lowering point, Variable? gaps = null) =>
        code.Name(chain.Name + " standoff", (gaps ?? GapsOf(chain))[_frame.Controller.TableOf(chain) is null ? Op.Index(0) : Table.Row.Value]);

    public GuardMembers AddMembers()
    {
        var code = _frame.Module.Begin("IsProvableStart", _frame.Ports.StateIn);
        Observer.LoadStart(code, _frame.Ports.StateIn);
        using (code.Briefly(!code.Call(_arrival.Arrive, Op.True))) code.Return(Op.False);
        var test = _frame.Module.Scratch("StartIsSafe", Scalar.Truth);
        code[test].Value = Op.True;
        code.Run(_places.AddForEach("AllStartSafe", "Whether every chain holds until the first input arrives.", [], (part, _, place) =>
        {
            using (part.Briefly(!_arrival.StartsSafe(place))) part[test].Value = Op.False;
        }));
        code.Return(code[test].Value);
        return new(_verdicts.Readout, code.Finish("Whether a first step at this measurement would see every link to hold until its input arrives."));
    }

    public Op[] Apply(Routine code, StepFlags flags, IReadOnlyList<Op> wanted, MethodModel model, RowSolverCalls? solver, StatusFlags overruled)
    {
        var findings = code.Call("findings", Sense, _frame.Ports.StateIn);
        var applied = Prove(code, flags, wanted, model, solver, overruled | StatusFlags.AssumptionBroken);
        flags.Raise(findings);
        return applied;
    }

    /// <summary>As <see cref="Apply"/>, in a step that has already run <see cref="Sense"/>.</summary>
    public Op[] Prove(Routine code, StepFlags flags, IReadOnlyList<Op> wanted, MethodModel model, RowSolverCalls? solver, StatusFlags overruled)
    {
        solver ??= new(_frame.Module, "GuardSolver", _frame.Design.Units, RowSolverCalls.CountRows(_places.Chains));
        return GuardCall.Add(code, flags, _frame.Spec, wanted, overruled, AddGuard(model, solver), Expected);
    }

    public void Skip(Routine code)
    {
        code.Run(Observer.Observe, _frame.Ports.StateIn);
        Observer.Push(code, Observer.Latest(code));
        Abandon(code);
    }

    /// <summary>The plant does not get the input that was proved.</summary>
    public void Abandon(Routine code) => _verdicts.ProveNone(code);

    private Procedure AddSense()
    {
        var code = _frame.Module.Begin("Sense", _frame.Ports.StateIn);
        var findings = code.Call("findings", Observer.Observe, _frame.Ports.StateIn);
        code.Cells(Expected).Assign(code.Cells(Observer.State.Value).Values());
        using (code.Briefly(findings.Has(StatusFlags.NotFinite))) code.Return(findings);
        Observer.Load(code);
        code[_hasArrived].Value = code.Call(_arrival.Arrive, findings.Has(StatusFlags.AssumptionBroken));
        using (code.When(code[_hasArrived].Value, "has arrived"))
        {
            _rows.Shelve(code);
            code.Remark("A form's centre is calmer than the middle of its range. A set that has just started again has neither.");
            foreach (var (range, i) in _frame.StateRanges(code).Select((range, i) => (range, i)))
            {
                var centre = _frame.Forms.Centre(code, _frame.Spec.States[i].Name + " centre", _frame.FirstState + i);
                code[Expected, i].Value = Op.Clamp(Op.Select(findings.Has(StatusFlags.AssumptionBroken), code[Expected, i].Value, centre), range.Low, range.High);
            }
        }

        code.Return(findings);
        return code.Finish("Takes in the measurement, and moves the set on to where this step's input can arrive.");
    }

    private Procedure AddGuard(MethodModel model, RowSolverCalls solver)
    {
        var check = new HoldCheck(_frame, _places, _arrival, _rows, _verdicts);
        var search = new HoldSearch(_frame, _advance, _places, _rows, _notes, check).Add(model, solver);
        var (spec, input) = (_frame.Spec, Variable.Parameter("input", _frame.Ports.Input, Passing.Ref));
        var code = _frame.Module.Begin("Guard", _frame.Ports.StateIn, input);
        var last = code.Reserve("last", _frame.Ports.Input);
        code.Cells(last).Assign([.. Observer.Latest(code).Select((value, j) => InputReach.Limit(value, spec.Inputs[j]))]);
        code.Cells(input).Assign([.. code.Cells(input).Values().Zip(spec.Inputs, InputReach.Limit)]);
        Actuators.Admit(code, spec, input, code.Cells(last).Values());
        check.Begin(code, code.Cells(input).Values(), code.Cells(last).Values());
        using (code.Briefly(code[_hasArrived].Value)) code.Run(search, _frame.Ports.StateIn, input, last);
        code.Cells(input).Assign(code.Cells(check.Best).Values());
        Observer.Push(code, code.Cells(input).Values());
        _arrival.Remember(code);
        code.Return(code.Call(check.Conclude));
        return code.Finish("Proves that every barrier holds for as long as the input can act, for every plant of the spec, or gives Unproved.");
    }
}
