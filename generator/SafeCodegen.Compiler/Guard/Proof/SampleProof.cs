using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The proof of one sample near a barrier: a tube and rows for a box of inputs, and the check of an input.</summary>
internal sealed class SampleProof
{
    private readonly GuardFrame _guard;
    private readonly InputCheck _check;
    private readonly IInputSearch _search;
    private readonly Variable _isInEnvelope, _agrees;

    /// <param name="searchOver">Makes the search, which may read the rows.</param>
    public SampleProof(
        GuardFrame guard,
        Watchlist watchlist,
        ParameterWatch parameters,
        BarrierVerdicts verdicts,
        Func<RowStore, IInputSearch> searchOver)
    {
        _guard = guard;
        _isInEnvelope = guard.Module.Scratch("StartsInEnvelope", Scalar.Truth);
        _agrees = guard.Module.Scratch("SampleAgrees", Scalar.Truth);
        Tubes = new(guard);
        Sample = new(guard, Tubes);
        Rows = new(guard, hasMeasuredRows: Sample.Measured is not null);
        _check = new(guard, Rows, verdicts);
        _search = searchOver(Rows);
        var chains = new ChainRoutines(guard, watchlist, parameters, Rows, _search, verdicts, _agrees, Sample.Measured);
        Enclose = AddEnclose(chains.AddKeepAll());
        Prove = AddProve();
    }

    public TubeRoutines Tubes { get; }

    public LastSample Sample { get; }

    public RowStore Rows { get; }

    /// <summary>(state, box of inputs), giving whether there is a tube. If so, the rows are those of that box.</summary>
    public Procedure Enclose { get; }

    /// <summary>(state, ref input, isInEnvelope), giving Unproved, AssumptionBroken, both or neither.</summary>
    public Procedure Prove { get; }

    /// <summary>Whether inputs between these ends are ones that the build's bounds cover.</summary>
    public static Op AreInEnvelope(GuardFrame guard, IReadOnlyList<Op> low, IReadOnlyList<Op> high) =>
        Op.All(Envelope.InputsOf(guard.Spec, guard.Design.Units).Select((covered, j) =>
            low[j].Equals(high[j]) ? IsIn(covered, low[j]) : (low[j] >= covered.Low) & (high[j] <= covered.High)));

    public static Op IsIn(Algebra.Interval range, Op value) =>
        range.Low == -range.High ? Op.Abs(value) <= range.High : (value >= range.Low) & (value <= range.High);

    private Procedure AddEnclose(Procedure keepAll)
    {
        var (state, box) = (_guard.Ports.StateIn, Variable.Parameter("box", _guard.InputBox));
        var code = _guard.Module.Begin("EncloseSample", state, box);
        code.Remark("U is the part of the box that is within the limits.");
        var inputs = code.Cells(_guard.Inputs);
        foreach (var ((low, high), j) in Actuators.Reach(_guard.Spec, _guard.LastInput.Values).Select((reach, j) => (reach, j)))
        {
            var side = box.Values[j];
            inputs[j].Value = Op.Interval(Op.Clamp(side.Low, low, high), Op.Clamp(side.High, low, high));
        }

        Op[] lows = [.. inputs.Select(side => side.Value.Low)], highs = [.. inputs.Select(side => side.Value.High)];
        var isCovered = code.Let("isCovered", _isInEnvelope.Value & AreInEnvelope(_guard, lows, highs));
        var hasTube = code.Call("hasTube", Tubes.FindTube, _guard.Start, isCovered);
        _check.Renew(code, hasTube);
        using (code.When(hasTube, "has tube"))
        {
            Narrow(code);
            Rows.Clear(code);
            code.Run(keepAll, state, !isCovered);
        }

        code.Return(hasTube);
        return code.Finish("Finds the tube for a box of inputs, and keeps the rows of the barriers that it may reach.");
    }

    private Procedure AddProve()
    {
        var search = _search.AddSearch(Enclose, _check);
        var (state, input) = (_guard.Ports.StateIn, Variable.Parameter("input", _guard.Ports.Input, Passing.Ref));
        var isInEnvelope = Variable.Parameter("isInEnvelope", Scalar.Truth);
        var code = _guard.Module.Begin("Prove", state, input, isInEnvelope);
        code[_isInEnvelope].Value = isInEnvelope.Value;
        code.Run(Tubes.StartAround, PointOf(code), _guard.Start);
        code[_agrees].Value = code.Call(Sample.Agrees, state);
        Tubes.ChangeStart(code);
        _check.Begin(code, code.Cells(input).Values());

        code.Remark("The search proposes boxes and inputs. Only the last check of an input decides the status.");
        var isNarrow = code.Call("isNarrow", search, state, input);
        var isProved = _check.Finish(code, input);

        var keepsTube = code.Let("keepsTube", isNarrow & _check.IsOfTube(code));
        using (code.When(keepsTube, "keeps tube")) Sample.KeepTube(code);
        var applied = code.Cells(input).Values();
        Sample.Remember(code, isInEnvelope.Value & AreInEnvelope(_guard, applied, applied), keepsTube);
        var status = code.Declare("status", Op.Select(isProved, StatusFlags.Unchanged, StatusFlags.Unproved));
        code.Raise(status, StatusFlags.AssumptionBroken, !code[_agrees].Value);
        code.Return(status.Value);
        return code.Finish(
            "Moves the input to the nearest one that can be proved safe until the next sample, "
            + "or else to one that keeps as many barriers as can be.",
            Hints.KeepApart);
    }

    private Variable PointOf(Routine code)
    {
        if (_guard.Point == _guard.Ports.State) return _guard.Ports.StateIn;
        var point = code.Reserve("point", _guard.Point);
        code.Cells(point).Assign(_guard.Measurement);
        return point;
    }

    private void Narrow(Routine code)
    {
        if (Sample is not { Narrow: { } narrow, Measured: { } measured }) return;
        code.Remark("The row from the measurement exists only where the last sample agrees with the spec.");
        var agrees = code[_agrees];
        using (code.When(agrees.Value & Sample.IsUsable(code), "can measure"))
            agrees.Value = code.Call(narrow, _guard.Ports.StateIn);
        using (code.When(!(agrees.Value & Sample.IsUsable(code)), "cannot measure"))
            code.Cells(measured).Assign([.. measured.Places.Select(_ => IntervalLowering.Unknown)]);
    }
}
