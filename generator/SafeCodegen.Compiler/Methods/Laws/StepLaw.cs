using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>One step, for every method: measure, constrain, apply, learn, and keep the result only if it is all finite.</summary>
internal sealed class StepLaw
{
    private readonly ControllerModel _model;
    private readonly Memory _memory;
    private readonly Routine _code;
    private readonly Op _started;

    private StepLaw(ControllerModel model, Memory memory, Routine code)
    {
        (_model, _memory, _code) = (model, memory, code);
        _started = Op.Truth(IsFleet ? "block.Started" : "_started", Varies.Always);
    }

    private bool IsFleet => _code.Lanes != Varies.Never;

    private IEnumerable<Op> Given => [.. _model.X, .. _model.Input.Read("wish")];

    /// <summary>Writes <c>Advance</c> and the methods that it calls.</summary>
    public static void Write(ControllerModel model, Memory memory, MethodSet methods, Varies lanes)
    {
        var softmin = new SoftminMethod(model, methods, lanes, scaled: true);
        ISafetyLaw law = model.IsComparisonMethod ? new ComparisonLaw(model, new(model, methods, lanes, scaled: false))
            : model.Tuning.Method == ControlMethod.Ebsb ? new EbsbLaw(model, softmin)
            : new EbsfLaw(model);
        if (model.UsesSmid) IdentificationLaw.Write(model, memory, methods);

        var code = methods.Begin("Advance", lanes, ["block", "state", "wish", "wishIsInput", "input", .. StepFlags.Locals]);
        new StepLaw(model, memory, code).Write(softmin, law);
        code.Finish(
            "One step. The wish is r*, or else the input that another controller wants.",
            (lanes == Varies.Never ? "private StepStatus Advance(" : "private Vector<long> Advance(ref Block block, ")
                + "in State state, in Input wish, bool wishIsInput, out Input input)",
            leads: true);
    }

    private void Write(SoftminMethod softmin, ISafetyLaw law)
    {
        var verdict = new StepFlags(_code, _model);
        _code.Remark("h̄ at the measured state. Far from every barrier this stops at the least member.");
        var barrier = softmin.Call(_code, "state", (law.Reach ?? 0) + SoftminDepth, "softMargin");
        verdict.Watch([barrier.LeastLink]);
        verdict.Raise("OutsideSafeSet", Op.Lesser(barrier.Value, barrier.LeastLink) < 0);
        _code.Remark("The measured state.");
        _model.NameSpecValues(_code);
        Start(verdict);
        if (_model.UsesSmid) Identify(verdict);

        var step = new StepValues(_code, _model, _memory, verdict);
        if (_model.WatchesErrorBound) verdict.Raise("AssumptionBroken", step.ErrorSquared > _memory.ErrorLimit.Cells(_code)[0].Value);
        law.Constrain(step, barrier);

        _code.Remark("The input u = v / λ̂, and the reference r that it amounts to.");
        var input = step.Command.Input();
        var reference = _code.LetAll(_model.Input.Locals("reference"), step.Command.Value.Minus(step.Feedback));
        _code.Remark("Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing.");
        using (_code.When(verdict.AllFinite([step.ErrorSquared, .. input, .. reference]), "finite")) Commit(step, law, input, reference);
        using (_code.Otherwise("refused")) Refuse(verdict);

        _code.Remark("The new input, or else the last one.");
        _model.Input.Cells(_code, "input").Assign(_memory.LastInput.Cells(_code).Values());
        _code.Write("return status;");
    }

    private void Start(StepFlags verdict)
    {
        _code.Remark("The reference model starts at the plant.");
        using var first = _code.When(!_started, "first");
        _memory.Model.Cells(_code).Assign(_model.X);
        verdict.Watch(_model.X.Select(value => Op.Call("Abs", value)));
    }

    private void Identify(StepFlags verdict)
    {
        _code.Remark("SMID needs two good samples in a row.");
        using (_code.When(Op.Truth("_hasSample", Varies.ByStep) & verdict.AllFinite(Given), "canIdentify"))
            verdict.Raise("IdentificationConflict", !Op.Truth("Identify(state)", Varies.ByStep));
    }

    private void Commit(StepValues step, ISafetyLaw law, Op[] input, Op[] reference)
    {
        var linear = _model.Linear;
        var stores = new List<Action>();
        if (_model.Adapts)
        {
            _code.Remark("Adapt along s = BᵀPe.");
            var weights = new Matrix(input.Length, step.Error.Count, (j, i) => linear.P.Rows.Select((row, k) => linear.B[k, j] * row[i]).Sum());
            var surprise = _code.LetAll(_model.Input.Locals("surprise"), weights.Times(step.Error));
            stores.Add(step.Theta.Move([.. step.ThroughF(surprise).Select(slope => -(SampleTime * GammaTheta * slope))], "next"));
            stores.Add(step.Lambda.Move([.. surprise.Select((value, j) => SampleTime * GammaLambda * value * input[j])], "gain next"));
        }

        stores.AddRange(law.Learn(step, input));
        _code.Remark("The reference model is held as the plant is: x_m ← A_d x_m + B_d (K x_m + r).");
        var held = _code.LetAll(_model.Input.Locals("held"), linear.K.Times(step.ReferenceState).Plus(reference));
        _memory.Model.Cells(_code).Assign(_code.Fit(linear.HeldA.Times(step.ReferenceState).Plus(linear.HeldB.Times(held))));
        _code.Remark("For the next step.");
        foreach (var store in stores) store();
        _memory.LastInput.Cells(_code).Assign(input);
        if (IsFleet)
        {
            _code.Write("block.Started |= {0};", _code.Mask!);
            return;
        }

        _code.Write(_model.UsesSmid ? "_started = _hasSample = true;" : "_started = true;");
        _memory.LastState.Cells(_code).Assign(_model.X);
        _memory.Reference.Cells(_code).Assign(reference);
        _memory.ErrorSquared.Cells(_code).Assign([step.ErrorSquared]);
        _memory.Caution.Cells(_code).Assign([step.Caution.Value]);
    }

    private void Refuse(StepFlags verdict)
    {
        verdict.Refuse();
        if (_model.UsesSmid) _code.Write("_hasSample = false;");
        _code.Remark("With a good measurement and wish, the reference model may be what overflowed. Start it again, or every later step would fail too.");
        var givenIsGood = Op.Call("Abs", Op.Sum(Given)) < Largest;
        if (IsFleet) _code.Write("block.Started &= ~{0};", _code.Let("restarts", _code.Masked(givenIsGood)));
        else _code.Write("if ({0}) _started = false;", givenIsGood);
        if (!IsFleet) _code.Write($"if (!_started) {_memory.Model.Field} = default;");
    }
}
