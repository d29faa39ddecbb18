using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Keeps a set of states and unknowns that surely holds the truth, and the inputs that may still be on their way.</summary>
internal sealed class SetObserver
{
    /// <summary>A state that keeps being contradicted at once may be outside its range, which is widened up to this many times.</summary>
    private const double MostWidening = 8;

    private const int Kept = 0;

    private readonly SetFrame _frame;
    private readonly PieceAdvance _advance;
    private readonly MeasurementUpdate _update;
    private readonly Variable _queue, _hasSet, _hasStepped, _widening, _age, _lastParameters, _contradictions;
    private readonly Procedure _start, _load;

    /// <param name="sample">The pieces from one tick to the next.</param>
    /// <param name="theta">Takes the middle of Θ. Null where the method keeps estimates of its own.</param>
    public SetObserver(SetFrame frame, PieceAdvance advance, PieceRun sample, Variable? theta)
    {
        (_frame, _advance, _update) = (frame, advance, new(frame));
        var (module, spec, ports) = (frame.Module, frame.Spec, frame.Ports);
        Theta = theta is null ? null : UnknownEstimates.WithinRanges(frame.Controller, spec, theta);
        State = new(
            module.State("StateEstimate", ports.State, "The middle of the set.", spec.States.Select(state => (Op)state.Initial.Middle)),
            module.State("StateLow", ports.State, "The set's lower corner.", spec.States.Select(state => (Op)state.Initial.Low)),
            module.State("StateHigh", ports.State, "Its upper corner.", spec.States.Select(state => (Op)state.Initial.High)));
        _contradictions = module.State("Contradictions", Scalar.Index, "The samples that no plant of the spec explains.");
        _queue = module.State(
            "Queue",
            DataType.Array(Scalar.Number, frame.SlotCount * spec.Inputs.Count),
            "The inputs that were applied, the latest first.",
            Enumerable.Repeat(spec.Inputs, frame.SlotCount).SelectMany(inputs => inputs.Select(input => (Op)input.Initial)));
        _hasSet = module.State("HasSet", Scalar.Truth, "Whether the forms hold the truth as of the last step.");
        _hasStepped = module.State("HasStepped", Scalar.Truth, "Whether the start has passed.");
        _widening = module.State("Widening", Scalar.Number, "Of the ranges that the set starts again from.", 1);
        _age = module.State("SetAge", Scalar.Number, "The steps since the set last started.");
        _lastParameters = spec.Parameters.Count == 0
            ? ports.ParameterValues
            : module.State("LastParameters", ports.Parameters, "As they were at the last step.");
        _start = AddStart();
        _load = AddLoad();
        Observe = AddObserve(AddAdvance(sample));
    }

    /// <summary>(state), giving NotFinite, AssumptionBroken or neither. A step runs it once.</summary>
    public Procedure Observe { get; }

    public Estimate State { get; }

    public Estimate? Theta { get; }

    public Readout Contradictions =>
        new(nameof(Contradictions), "How many samples since the last reset no plant of the spec can explain.", _contradictions.Value);

    /// <summary>False until a step has had a finite measurement, and after the set was lost in one that had none.</summary>
    public Op HasSet(Routine code) => code[_hasSet].Value;

    /// <summary>Whether the set has started from the spec's ranges in this step.</summary>
    public Op IsNew(Routine code) => code[_age].Value <= 0;

    /// <summary>Makes the observer's set the working one, with slot 0 of the queue free for this step's input.</summary>
    public void Load(Routine code)
    {
        _frame.Forms.Copy(code, SetFrame.FirstUnknown, _frame.Shelf(Kept), _frame.KeptCount);
        LoadQueue(code, 1, _frame.Ports.ParameterValues);
    }

    /// <summary>As <see cref="Load"/>, for the set that a first step would have at this measurement. It changes no state.</summary>
    public void LoadStart(Routine code, Variable state)
    {
        code.Run(_start, state, Op.True);
        _advance.Begin(code);
        LoadQueue(code, 1, _frame.Ports.ParameterValues);
    }

    /// <summary>Ends a step, with the input that it returns.</summary>
    public void Push(Routine code, IReadOnlyList<Op> input)
    {
        var length = _queue.Type.Length!.Value;
        for (var k = length - 1; k >= input.Count; k--) code[_queue, k].Value = code[_queue, k - input.Count].Value;
        for (var j = 0; j < input.Count; j++) code[_queue, j].Value = input[j];
        code[_hasStepped].Value = Op.True;
    }

    public Op[] Latest(Routine code) => [.. _frame.Spec.Inputs.Select((_, j) => code[_queue, j].Value)];

    /// <summary>The app applied this in place of the last step's input; or before the first step, all along.</summary>
    public void Replace(Routine code, IReadOnlyList<Op> input)
    {
        for (var j = 0; j < input.Count; j++) code[_queue, j].Value = input[j];
        if (_frame.SlotCount == 1) return;
        using var isStart = code.When(!code[_hasStepped].Value, "is start");
        for (var k = input.Count; k < _queue.Type.Length; k++) code[_queue, k].Value = input[k % input.Count];
    }

    private Procedure AddStart()
    {
        var isFirst = Variable.Parameter("isFirst", Scalar.Truth);
        var (code, forms) = (_frame.Module.Begin("StartSet", _frame.Ports.StateIn, isFirst), _frame.Forms);
        foreach (var state in _frame.Spec.States)
        {
            var (range, measured) = (state.Range, _frame.Controller.X[state.Symbol.Index]);
            var extra = (_widening.Value - 1) * (range.Width / 2);
            forms.Set(code, _frame.FormOf(state.Symbol), state.IsMeasured
                ? MeasurementUpdate.ErrorOf(state, measured) + measured
                : Op.Select(isFirst.Value, Intervals.Of(state.Initial), IntervalLowering.Between(range.Low - extra, range.High + extra)));
        }

        foreach (var (unknown, symbol) in _frame.Design.Learned.Select((unknown, symbol) => (unknown, symbol)))
        {
            forms.Set(code, _frame.FormOf(unknown.Symbol), Intervals.Of(unknown.Range));
            forms.Own(code, _frame.FormOf(unknown.Symbol), symbol, 0);
        }

        return code.Finish("Starts the working set from a measurement and the spec's ranges.");
    }

    private Procedure AddLoad()
    {
        var shift = Variable.Parameter("shift", Scalar.Index);
        var (code, count) = (_frame.Module.Begin("LoadQueue", shift), _frame.Spec.Inputs.Count);
        using (code.Loop("slot", _frame.SlotCount, out var slot))
        {
            var source = code.Let("source", Op.Select(slot < shift.Value, Op.Index(0), slot - shift.Value) * count);
            for (var j = 0; j < count; j++) _frame.Forms.Set(code, _frame.Slot(slot) + j, IntervalLowering.Near(_queue[source + j]));
        }

        return code.Finish("Puts the applied inputs into the working set, some slots further on.");
    }

    private void LoadQueue(Routine code, int shift, Variable parameters)
    {
        code.Run(_load, shift);
        _frame.Parameters.Begin(code, parameters);
    }

    private Procedure AddAdvance(PieceRun sample)
    {
        var code = _frame.Module.Begin("AdvanceSet");
        _frame.Forms.Copy(code, SetFrame.FirstUnknown, _frame.Shelf(Kept), _frame.KeptCount);
        LoadQueue(code, 0, _lastParameters);
        _advance.Over(code, sample.Start, sample.Count);
        _update.TakeInDrift(code);
        code.Return(Op.True);
        return code.Finish("Moves the set over the sample that has just ended. False where it is lost.");
    }

    private Procedure AddObserve(Procedure advance)
    {
        var (spec, state) = (_frame.Spec, _frame.Ports.StateIn);
        var code = _frame.Module.Begin("Observe", state);
        var measured = spec.States.Where(each => each.IsMeasured).Select(each => _frame.Controller.X[each.Symbol.Index]);
        var isFinite = code.Let("isFinite", StepFlags.AreFinite(measured));
        var status = code.Declare("status", Op.Select(isFinite, StatusFlags.Unchanged, StatusFlags.NotFinite));
        _advance.Begin(code);
        using (code.When(code[_hasSet].Value, "has set")) code[_hasSet].Value = code.Call(advance);
        using (code.When(code[_hasSet].Value, "is followed"))
        {
            code[_age].Value += 1;
            code.Cells(State.Value).Assign([.. _frame.StateRanges(code).Select(Intervals.Middle)]);
            using (code.When(isFinite, "is measured"))
            {
                using (code.When(!code.Call(_update.Correct, state), "is contradicted")) Contradict(code, status);
            }

            using (code.Otherwise("is blind")) _frame.Reduce(code);
        }

        var isFollowed = code.Let("isFollowed", code[_hasSet].Value);
        using (code.When(!isFollowed, "has none"))
        {
            using (code.Briefly(!isFinite)) code.Return(status.Value);
            code.Run(_start, state, !code[_hasStepped].Value);
            _advance.Begin(code);
            (code[_hasSet].Value, code[_age].Value) = (Op.True, 0);
        }

        Publish(code, isFollowed);
        _frame.Forms.Copy(code, _frame.Shelf(Kept), SetFrame.FirstUnknown, _frame.KeptCount);
        if (spec.Parameters.Count > 0) code.Cells(_lastParameters).Assign(_frame.Ports.ParameterValues.Values);
        code.Return(status.Value);
        return code.Finish("Moves the set to this step, and narrows it by the measurement.");
    }

    private void Contradict(Routine code, Cell status)
    {
        code.Remark("A set that has shrunk round a wrong value must not be kept.");
        status.Value = StatusFlags.AssumptionBroken;
        code[_hasSet].Value = Op.False;
        using (code.Briefly(code[_contradictions].Value < Op.Index(int.MaxValue))) code[_contradictions].Value += 1;
        var isAtOnce = code[_age].Value <= _frame.Spec.States.Count(state => !state.IsMeasured);
        code[_widening].Value = Op.Select(isAtOnce, Op.Lesser(2 * code[_widening].Value, MostWidening), 1);
    }

    private void Publish(Routine code, Op isFollowed)
    {
        code.Remark("After a new start, the last estimate of a state that is not measured is better than its range's middle.");
        foreach (var (state, range) in _frame.Spec.States.Zip(_frame.StateRanges(code), (state, range) => (state, range)))
        {
            var (i, middle) = (state.Symbol.Index, Intervals.Middle(range));
            (code[State.Low, i].Value, code[State.High, i].Value) = (range.Low, range.High);
            code[State.Value, i].Value =
                state.IsMeasured ? middle : Op.Select(isFollowed, middle, Op.Clamp(code[State.Value, i].Value, range.Low, range.High));
        }

        if (Theta is null) return;
        foreach (var unknown in _frame.Design.Learned)
        {
            var (k, range) = (unknown.Symbol.Index, _frame.Forms.Range(code, unknown.Name, _frame.FormOf(unknown.Symbol)));
            var (low, high) = (Op.Greater(range.Low, unknown.Range.Low), Op.Lesser(range.High, unknown.Range.High));
            (code[Theta.Low, k].Value, code[Theta.High, k].Value, code[Theta.Value, k].Value) = (low, high, 0.5 * (low + high));
        }
    }
}
