using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Narrows the working set by a measurement. The true miss, (y ± ε) − x, is 0: so an unknown cannot be where that is
/// impossible, and any multiple of the miss can be taken from any state.
/// </summary>
internal sealed class MeasurementUpdate
{
    /// <summary>Of a state's size: even an exact sensor reads what a simulator has rounded.</summary>
    private const double LeastError = 1e-13;

    /// <summary>A symbol is narrowed only to less than this share of itself, as each time rounds.</summary>
    private const double WorthNarrowing = 0.9995;

    private readonly SetFrame _frame;

    public MeasurementUpdate(SetFrame frame)
    {
        _frame = frame;
        Correct = AddCorrect(AddTakeIn());
    }

    /// <summary>(state), giving false where no plant of the spec can be measured so.</summary>
    public Procedure Correct { get; }

    private FormBank Forms => _frame.Forms;

    /// <summary>The true state less its measured value.</summary>
    public static Op ErrorOf(StateSpec state, Op measured) => Intervals.Symmetric(
        (state.Error?.Value ?? 0) + (LeastError * state.Range.ToInterval().Magnitude)
        + ((LeastError + (2 * (Op)Limit.Epsilon)) * Op.Abs(measured)));

    /// <summary>Puts how far each unknown has drifted into its own symbol, which stays within the unknown's range.</summary>
    public void TakeInDrift(Routine code)
    {
        foreach (var (unknown, symbol) in _frame.Design.Learned.Select((unknown, symbol) => (unknown, symbol)))
        {
            if (unknown.Drift == 0) continue;
            var form = _frame.FormOf(unknown.Symbol);
            Forms.Own(code, form, symbol, _frame.FirstQueued);
            var offset = Forms.Range(code, unknown.Name, form) - Forms.Centre(code, unknown.Name + " centre", form);
            var part = Intervals.Intersect(offset / Forms.Slope(code, unknown.Name + " radius", form, symbol), Op.Interval(-1, 1));
            Forms.Narrow(code, symbol, part, _frame.FirstQueued);
        }
    }

    private Procedure AddCorrect(Procedure takeIn)
    {
        var code = _frame.Module.Begin("Correct", _frame.Ports.StateIn);
        var measured = _frame.Spec.States.Where(state => state.IsMeasured).ToList();
        Op ValueOf(StateSpec state) => _frame.Controller.X[state.Symbol.Index];
        code.Remark("Each sensor's error gets a fresh symbol, as each state's does.");
        for (var k = 0; k < measured.Count; k++) Forms.Set(code, _frame.FirstQueued + k, ErrorOf(measured[k], ValueOf(measured[k])));
        var count = _frame.Spec.States.Count + measured.Count;
        Forms.Reduce(code, _frame.FirstState, count, count);
        for (var k = 0; k < measured.Count; k++)
        {
            var agrees = code.Call(takeIn, _frame.FormOf(measured[k].Symbol), _frame.FirstQueued + k, ValueOf(measured[k]));
            using (code.Briefly(!agrees)) code.Return(Op.False);
        }

        code.Return(Op.True);
        return code.Finish("Takes in each measured state. False where no plant of the spec can be measured so.");
    }

    private Procedure AddTakeIn()
    {
        Variable sensed = Variable.Parameter("sensed", Scalar.Index), noise = Variable.Parameter("noise", Scalar.Index);
        var value = Variable.Parameter("value", Scalar.Number);
        var code = _frame.Module.Begin("TakeIn", sensed, noise, value);
        var seen = code.Let("seen", Forms.Range(code, "error", noise.Value) + value.Value);
        Forms.Sum(code, new(noise.Value, 1, 0), new(sensed.Value, -1, value.Value));
        Forms.Store(code, SetFrame.Miss, 0, 0, IntervalLowering.Unknown);
        if (_frame.Design.Learned.Count > 0) NarrowUnknowns(code);
        using (code.Briefly(!Intervals.Meet(Forms.Range(code, "miss", SetFrame.Miss), Op.Interval(0, 0)))) code.Return(Op.False);

        code.Remark("Any gain is sound. The zonotopic Kalman filter's leaves the unknowns out, so that their effect builds up.");
        var variance = Forms.Overlap(code, "variance", SetFrame.Miss, SetFrame.Miss);
        using (code.Loop("index", _frame.Spec.States.Count, out var index))
        {
            var form = code.Let("form", index + _frame.FirstState);
            var gain = code.Let("gain", Op.Select(variance > 0, Forms.Overlap(code, "covariance", form, SetFrame.Miss) / variance, 0));
            var (before, centre) = (Forms.Range(code, "before", form), Forms.Centre(code, "centre", form));
            Forms.Sum(code, new(form, 1, centre), new(SetFrame.Miss, -gain, 0));
            Forms.Store(code, form, centre, 0, Op.Select(Op.Same(form, sensed.Value), Intervals.Intersect(before, seen), before));
            using (code.Briefly(!Intervals.IsFilled(Forms.Range(code, "after", form)))) code.Return(Op.False);
        }

        code.Return(Op.True);
        return code.Finish("Narrows the unknowns and the states by one measured value.");
    }

    private void NarrowUnknowns(Routine code)
    {
        code.Remark("Each unknown's symbol is cut to the part at which the miss can be 0.");
        using var loop = code.Loop("symbol", _frame.Design.Learned.Count, out var symbol);
        var slope = Forms.Slope(code, "slope", SetFrame.Miss, symbol);
        Forms.Sum(code, new FormTerm(SetFrame.Miss, 1, 0));
        var hull = Forms.Hull(code, "hull", 0, 0);
        var rest = code.Let("rest", IntervalLowering.Between(hull.Low + Op.Abs(slope), hull.High - Op.Abs(slope)));
        var part = code.Let("part", Intervals.Intersect(-rest / slope, Op.Interval(-1, 1)));
        using (code.Briefly(!Intervals.IsFilled(part))) code.Return(Op.False);
        using (code.When(part.High - part.Low < 2 * WorthNarrowing, "narrows")) Forms.Narrow(code, symbol, part, _frame.FirstQueued);
    }
}
