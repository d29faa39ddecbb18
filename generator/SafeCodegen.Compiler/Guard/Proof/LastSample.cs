using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What the last sample showed of the plant: its true mean derivative, under the input that was applied.
/// </summary>
internal sealed class LastSample
{
    /// <summary>
    /// A sensor with no stated error may still have rounded to a float. As a share of the size of the state's range.
    /// </summary>
    private const double SensorRounding = 2e-7;

    /// <summary>Room for rounding where a jump of the state is judged in plain floating point.</summary>
    private const double JumpLeeway = 1.01;

    private const int RoundingsOfWay = 4;

    private readonly GuardFrame _guard;
    private readonly TubeRoutines _tubes;
    private readonly Variable _point, _exists, _wasInEnvelope, _hasTube, _tube, _rates;

    public LastSample(GuardFrame guard, TubeRoutines tubes)
    {
        (_guard, _tubes) = (guard, tubes);
        var module = guard.Module;
        _point = module.State("SamplePoint", guard.Point, "x⁻, for the guard.");
        _exists = module.State("HasSamplePoint", Scalar.Truth, "Whether the guard saw the last step.");
        _wasInEnvelope =
            module.State("SampleWasInEnvelope", Scalar.Truth, "Whether the build's bounds covered that step.");
        _hasTube = module.State(
            "HasLastTube", Scalar.Truth, "Whether X⁻ is known. It is computed when it is first needed.");
        _tube = module.State("LastTube", guard.Box, "X⁻.");
        _rates = module.State("LastRates", guard.Box, "f over X⁻.");
        Agrees = AddAgrees();
        if (guard.Design.Plant.Changes is not { } changes) return;
        Measured = module.Scratch("MeasuredRates", guard.Box);
        Narrow = AddNarrow(changes, Measured);
    }

    /// <summary>(state), giving false where the sample contradicts the spec. Call it before the first tube.</summary>
    public Procedure Agrees { get; }

    /// <summary>V. Null for a plant that is known, as is <see cref="Narrow"/>.</summary>
    public Variable? Measured { get; }

    /// <summary>(state). Sets V for the current tube, and gives false where that is empty.</summary>
    public Procedure? Narrow { get; }

    private HoldTiming Timing => _guard.Design.Timing;

    private int StateCount => _guard.Spec.States.Count;

    /// <summary>u⁻, as a box.</summary>
    private Op[] LastInputs => [.. _guard.LastInput.Values.Select(input => Op.Interval(input, input))];

    /// <summary>After <see cref="Agrees"/>: whether there is a sample to learn from.</summary>
    public Op IsUsable(Routine code) => code[_hasTube].Value;

    /// <summary>
    /// Whether the state has moved further than any plant can in a sample. It is all that a step far from the barriers
    /// checks.
    /// </summary>
    public Op HasJumped(Routine code, Envelope envelope)
    {
        var (now, before) = (_guard.Measurement, code.Cells(_point).Values());
        var jumps = _guard.Spec.States.Select((state, i) =>
        {
            var most = (Timing.Duration * envelope.Rates[i].Magnitude) + Leeway(i);
            return Op.Abs(now[i] - before[i]) > Digits.Up(JumpLeeway * most, 3);
        });
        return code[_exists].Value & code[_wasInEnvelope].Value & Op.Any(jumps);
    }

    /// <summary>Keeps the current tube, which must hold for the input that is applied.</summary>
    public void KeepTube(Routine code)
    {
        code.Cells(_tube).Assign(code.Cells(_guard.Tube).Values());
        code.Cells(_rates).Assign(code.Cells(_tubes.TubeRates).Values());
    }

    /// <summary>A sample of unknown length shows nothing, and is not kept.</summary>
    public void Remember(Routine code, Op isInEnvelope, Op hasTube)
    {
        if (!Timing.IsExact) return;
        code.Cells(_point).Assign(_guard.Measurement);
        (code[_exists].Value, code[_wasInEnvelope].Value, code[_hasTube].Value) = (Op.True, isInEnvelope, hasTube);
    }

    public void Forget(Routine code) => (code[_exists].Value, code[_hasTube].Value) = (Op.False, Op.False);

    /// <summary>How far the difference of two measurements may be off.</summary>
    private double Leeway(int index)
    {
        var rounding = SensorRounding * _guard.Spec.States[index].Range.ToInterval().Magnitude;
        return Digits.Up((2 * _guard.Design.Start.RadiusOf(index)) + rounding, 4);
    }

    private Procedure AddAgrees()
    {
        var code = _guard.Module.Begin("LastSampleAgrees", _guard.Ports.StateIn);
        using (code.Briefly(!code[_exists].Value)) code.Return(Op.True);
        using (code.When(!code[_hasTube].Value, "needs tube"))
        {
            var start = code.Local("before", _guard.Box);
            code.Run(_tubes.StartAround, _point, start);
            code.Cells(_guard.Inputs).Assign(LastInputs);
            _tubes.ChangeStart(code);
            code[_hasTube].Value = code.Call(_tubes.FindTube, start, code[_wasInEnvelope].Value);
            using (code.Briefly(!code[_hasTube].Value)) code.Return(Op.True);
            KeepTube(code);
        }

        code.Remark("The way from x⁻ to x must be one that the spec allows in a sample, give or take 2ε.");
        var allowed = code.Cells(_rates).Values();
        var misses = _guard.Spec.States.Select((state, i) =>
        {
            var (now, before) = (_guard.Measurement[i], _point.Values[i]);
            var way = code.Let(state.Name + " way", now - before);
            var rounding = RoundingsOfWay * (Op)Limit.Epsilon * (Op.Abs(now) + Op.Abs(before));
            var leeway = code.Let(state.Name + " leeway", Leeway(i) + rounding);
            var (least, most) = (Timing.Hold * allowed[i].Low, Timing.Hold * allowed[i].High);
            return (way - leeway > most) | (way + leeway < least);
        });
        code.Return(!Op.Any([.. misses]));
        return code.Finish(
            "Whether the step from the last measurement to this one is possible for some plant of the spec.");
    }

    private Procedure AddNarrow(IReadOnlyList<Expr> changes, Variable measured)
    {
        var plant = _guard.Design.Plant;
        var code = _guard.Module.Begin("NarrowByMeasurement", _guard.Ports.StateIn);
        var held = code.Reserve("held", _guard.InputBox);
        code.Cells(held).Assign(LastInputs);
        code.Run(_tubes.EncloseRates, held, measured);

        code.Remark(
            "By the mean value theorem, "
            + "f differs from its mean (x − x⁻ ± 2ε)/Δt by its Jacobian times the way between the tubes.");
        var (now, before) = (_guard.Tube.Values, _tube.Values);
        var both = code.LetAll(_guard.Box.Names, now.Zip(before, (a, b) => Op.Call(Intrinsic.Hull, a, b)));
        var widths = _guard.Spec.Plant.Disturbances
            .Select(disturbance => disturbance.Range.ToInterval())
            .Select(range => IntervalLowering.Literal(range - range));
        Op[] shifts = [.. code.LetAll(_guard.Box.Locals("shift"), now.Minus(before)), .. widths];
        Op RangeOf(Symbol symbol) => symbol.Role switch
        {
            SymbolRole.Auxiliary => shifts[symbol.Index],
            SymbolRole.Input => LastInputs[symbol.Index],
            _ => both[plant.CoordinateOf(symbol)],
        };

        // The Jacobian is multiplied by a short way, so a loose one costs little.
        var differences = _guard.Design.Cells.IsTolerableUncut
            ? _guard.EncloseUncut(code, changes, RangeOf)
            : _guard.Enclose(code, _guard.Box.Locals("change").Take(StateCount), changes, RangeOf);

        var rates = code.Cells(measured);
        for (var i = 0; i < StateCount; i++)
        {
            var leeway = IntervalLowering.Between(-Leeway(i), Leeway(i));
            var way = IntervalLowering.Near(_guard.Measurement[i]) - _point.Values[i] + leeway;
            var mean = code.Let(_guard.Box.Names[i] + " mean rate", way / Timing.Hold);
            rates[i].Value = Op.Call(Intrinsic.Intersect, rates[i].Value, IntervalLowering.Sum([mean, differences[i]]));
        }

        code.Return(!Op.Any(rates.Take(StateCount).Select(rate => rate.Value.Low > rate.Value.High)));
        return code.Finish(
            "V, which holds f under the last input all through the tube. "
            + "It does not grow with Θ. False where it is empty.");
    }
}
