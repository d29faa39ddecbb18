using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The guard's work near a barrier: one attempt after another, until an input is proved.</summary>
internal sealed class ProofRoutine
{
    private readonly GuardFrame _guard;
    private readonly TubeRoutines _tubes;
    private readonly RowStore _rows;
    private readonly IReadOnlyList<Attempt> _attempts;

    public ProofRoutine(
        GuardFrame guard, MethodModel model, Watchlist watchlist, ParameterWatch parameters, RowSolverCalls solver)
    {
        _guard = guard;
        _attempts = Attempt.For(guard.Spec);
        _tubes = new(guard);
        Sample = new(guard, _tubes);
        _rows = new(guard, solver, hasMeasuredRows: Sample.Measured is not null);
        WasProved = guard.Module.State("WasProved", Scalar.Truth, "Whether the guard proved the last step.");
        var chains = new ChainRoutines(guard, model, watchlist, parameters, _rows, Sample.Measured);
        Procedure = Add(model, chains.Expected, chains.AddKeepAll());
    }

    public LastSample Sample { get; }

    public Variable WasProved { get; }

    /// <summary>(state, ref input, isInEnvelope), giving Unproved, AssumptionBroken, both or neither.</summary>
    public Procedure Procedure { get; }

    /// <summary>
    /// Whether inputs between these ends are ones that the build's bounds cover. Those within two limits always are.
    /// </summary>
    public static Op AreInEnvelope(GuardFrame guard, IReadOnlyList<Op> low, IReadOnlyList<Op> high) =>
        Op.All(Envelope.InputsOf(guard.Spec, guard.Design.Units).Select((covered, j) =>
        {
            var limits = guard.Spec.Inputs[j].Limits?.ToInterval() ?? Interval.Entire;
            var isNotTooLow = double.IsInfinity(limits.Low) ? low[j] >= covered.Low : Op.True;
            var isNotTooHigh = double.IsInfinity(limits.High) ? high[j] <= covered.High : Op.True;
            return isNotTooLow & isNotTooHigh;
        }));

    private Procedure Add(MethodModel model, Variable expected, Procedure keepAll)
    {
        var (state, input) = (_guard.Ports.StateIn, Variable.Parameter("input", _guard.Ports.Input, Passing.Ref));
        var isInEnvelope = Variable.Parameter("isInEnvelope", Scalar.Truth);
        var code = _guard.Module.Begin("Prove", state, input, isInEnvelope);
        code.Cells(_rows.Wanted).Assign(code.Cells(input).Values());
        code.Run(model.ExpectedRates, state, _rows.Wanted, expected);
        code.Run(_tubes.StartAround, PointOf(code), _guard.Start);
        var agrees = code.Declare("agrees", code.Call(Sample.Agrees, state));
        var (isProved, keepsTube) = (code.Declare("isProved", Op.False), code.Declare("keepsTube", Op.False));

        _tubes.ChangeStart(code);
        using (code.Loop("attempt", _attempts.Count, out var attempt))
        {
            var inputs = SetInputs(code, attempt);
            Op[] lows = [.. inputs.Select(side => side.Low)], highs = [.. inputs.Select(side => side.High)];
            var inputsAreInEnvelope = code.Let("inputsAreInEnvelope", AreInEnvelope(_guard, lows, highs));
            var isCovered = code.Let("isCovered", isInEnvelope.Value & inputsAreInEnvelope);
            code.Continue(!code.Call(_tubes.FindTube, _guard.Start, isCovered));
            Narrow(code, agrees);

            // The gap at a huge input would hold the plant back for long after.
            var isFirst = code.Let("isFirst", Op.Same(attempt, 0));
            code[_rows.LearnsGaps].Value = isFirst & inputsAreInEnvelope;
            _rows.Clear(code);
            code.Run(keepAll, state, !isCovered);
            using (code.When(!(isFirst & _rows.HoldAtWanted(code)), "needs solver"))
                code.Continue(!code.Call(_rows.Solve, input));

            isProved.Value = _rows.StartsSafe(code, code[WasProved].Value & agrees.Value);
            keepsTube.Value = isFirst;
            code.Break();
        }

        code.Remark("A tube for a wider box of inputs would be too loose to learn from.");
        using (code.When(keepsTube.Value, "keeps tube")) Sample.KeepTube(code);
        var applied = code.Cells(input).Values();
        Sample.Remember(code, isInEnvelope.Value & AreInEnvelope(_guard, applied, applied), keepsTube.Value);
        var status = code.Declare("status", Op.Select(isProved.Value, StatusFlags.Unchanged, StatusFlags.Unproved));
        code.Raise(status, StatusFlags.AssumptionBroken, !agrees.Value);
        code.Return(status.Value);
        return code.Finish(
            "Moves the input to the nearest one that can be proved safe until the next sample, if there is one.",
            Hints.KeepApart);
    }

    private Variable PointOf(Routine code)
    {
        if (_guard.Point == _guard.Ports.State) return _guard.Ports.StateIn;
        var point = code.Reserve("point", _guard.Point);
        code.Cells(point).Assign(_guard.Measurement);
        return point;
    }

    private Op[] SetInputs(Routine code, Op attempt)
    {
        code.Remark("U: a box around u₁, the last input or the input nearest to 0, within the limits.");
        var radii = ByAttempt("AttemptRadii", each => each.Radius);
        var centres = ByAttempt("AttemptCentres", each => Op.Index((int)each.Centre));
        var (radius, kind) = (code.Let("radius", radii[attempt]), code.Let("centre", centres[attempt]));
        var (wanted, box) = (code.Cells(_rows.Wanted).Values(), code.Cells(_guard.Inputs));
        foreach (var (input, j) in _guard.Spec.Inputs.Select((input, j) => (input, j)))
        {
            var isLast = Op.Same(kind, (int)Centre.Last);
            var isWanted = Op.Same(kind, (int)Centre.Wanted);
            var notWanted = Op.Select(isLast, _guard.LastInput.Values[j], PlantScales.Rest(input));
            var centre = code.Let(input.Name + " centre", Op.Select(isWanted, wanted[j], notWanted));
            var (low, high) = InputLimits.Of(input);
            var reach = radius * _guard.Design.Units[j];
            box[j].Value = Op.Interval(
                Op.Clamp(centre - reach, low, Op.Infinity), Op.Clamp(centre + reach, -Op.Infinity, high));
        }

        return box.Values();

        Variable ByAttempt(string name, Func<Attempt, Op> valueOf) =>
            _guard.Module.ConstantArray(name, [.. _attempts.Select(valueOf)], _attempts.Count);
    }

    private void Narrow(Routine code, Cell agrees)
    {
        if (Sample is not { Narrow: { } narrow, Measured: { } measured }) return;
        code.Remark("The row from the measurement exists only where the last sample agrees with the spec.");
        using (code.When(agrees.Value & Sample.IsUsable(code), "can measure"))
            agrees.Value = code.Call(narrow, _guard.Ports.StateIn);
        using (code.When(!(agrees.Value & Sample.IsUsable(code)), "cannot measure"))
            code.Cells(measured).Assign([.. measured.Places.Select(_ => IntervalLowering.Unknown)]);
    }
}
