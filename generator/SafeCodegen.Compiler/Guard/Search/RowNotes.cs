using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What the search notes beside each row: how it looks at u₁, to the proof and to the method's model.</summary>
internal sealed class RowNotes
{
    /// <summary>What is left of the gap after a step.</summary>
    private const double GapDecay = 0.98;

    private readonly GuardFrame _guard;
    private readonly RowStore _rows;
    private readonly MethodModel _model;
    private readonly Variable _expected, _learnsGaps, _modelNeeds, _times;
    private readonly Procedure _note;

    public RowNotes(GuardFrame guard, RowStore rows, MethodModel model)
    {
        (_guard, _rows, _model) = (guard, rows, model);
        var module = guard.Module;
        Wanted = module.Scratch("WantedInput", guard.Ports.Input);
        _expected = module.Scratch("ExpectedRates", guard.Ports.State);
        _learnsGaps = module.Scratch("LearnsGaps", Scalar.Truth);
        _modelNeeds = module.Scratch("ModelNeeds", DataType.Array(Scalar.Number, rows.Capacity));
        _times = module.Scratch("TimesToCross", DataType.Array(Scalar.Number, rows.Capacity));
        _note = AddNote();
    }

    /// <summary>u₁.</summary>
    public Variable Wanted { get; }

    /// <summary>How much more ψ' than u₁ gives the model needs to keep the barrier.</summary>
    public Op ModelNeed(Op row) => _modelNeeds[row];

    /// <summary>The seconds in which the plant could reach the barrier at its top speed.</summary>
    public Op TimeToCross(Op row) => _times[row];

    /// <summary>Σ min(low·offset, high·offset), with no care for rounding.</summary>
    public static Op LeastPush(IEnumerable<Op> slopes, Op[] offsets) =>
        Op.Sum(slopes.Select((slope, j) => Op.Lesser(slope.Low * offsets[j], slope.High * offsets[j])));

    public void Begin(Routine code, Variable wanted)
    {
        code.Cells(Wanted).Assign(wanted.Values);
        code.Run(_model.ExpectedRates, _guard.Ports.StateIn, Wanted, _expected);
    }

    /// <summary>Says whether the rows that come next update the gaps.</summary>
    public void LearnGaps(Routine code, Op learns) => code[_learnsGaps].Value = learns;

    /// <inheritdoc cref="IRowObserver.Observe"/>
    public Op Observe(Routine code, EnclosedRow row)
    {
        var (chain, controller) = (row.Chain.Chain, _guard.Controller);
        var point = controller.LoweringAt(controller.X, controller.TableOf(chain), _model.EstimateOf);
        var expected = point.Dot(chain.Gradient, _expected.Values) + point.Of(chain.ExplicitRate);
        var expectedRate = code.Let("expectedRate", code.Fit([expected])[0]);
        var time = row.Margin.Low / ChainScale.SpeedOf(chain, new(_guard.Spec, row.Chain.Table), TopSpeeds());
        Argument[] rates = row.MeasuredRate is { } measured ? [row.Drift, measured] : [row.Drift];
        return code.Call("nextGap", _note, [row.Need, .. rates, expectedRate, time, row.Gap]);
    }

    private static Variable Number(string name) => Variable.Parameter(name, Scalar.Number);

    /// <summary>Where the build has no bound on f, each state is taken to cross its range in a second.</summary>
    private double[] TopSpeeds() => _guard.Design.Envelope is { } envelope
        ? [.. envelope.Rates.Select(rate => rate.Magnitude)]
        : [.. Domain.StateBox(_guard.Spec).Select(range => range.Width)];

    private Procedure AddNote()
    {
        var (need, expected, time, gap) = (Number("need"), Number("expectedRate"), Number("timeToCross"), Number("gap"));
        var drift = Variable.Parameter("drift", Scalar.Interval);
        var measured = Variable.Parameter("measuredRate", Scalar.Interval);
        Variable[] rates = _rows.HasMeasuredRows ? [drift, measured] : [drift];
        var code = _guard.Module.Begin("NoteRows", [need, .. rates, expected, time, gap]);
        var (row, wanted) = (code.Let("row", _rows.Count), Wanted.Values);
        (code[_modelNeeds, row].Value, code[_times, row].Value) = (need.Value - expected.Value, time.Value);
        var best = code.Declare("leastRate", LeastRate(drift, wanted));
        if (_rows.HasMeasuredRows)
        {
            var fromMeasurement = code.Let("leastMeasuredRate", LeastRate(measured, wanted.Minus(_guard.LastInput.Values)));
            var helps = code.Let("helps", (fromMeasurement > -Op.Infinity) & !(best.Value >= fromMeasurement));
            using (code.Briefly(helps)) best.Value = fromMeasurement;
        }

        code.Remark("The gap follows how far the proof falls short of the model, and the method keeps that far back.");
        using (code.Briefly(!_learnsGaps.Value)) code.Return(gap.Value);
        var found = code.Let("found", expected.Value - best.Value);
        var left = code.Let("left", (GapDecay * gap.Value) - Op.Sqrt(Limit.Smallest));
        code.Return(Op.Select(found < Limit.Largest, Op.Greater(found, left), left));
        return code.Finish("Notes how the rows that are about to be kept look at u₁, and gives their barrier's next gap.");

        Op LeastRate(Variable rate, Op[] offsets) => rate.Value.Low + LeastPush(_rows.Slopes.Values, offsets);
    }
}
