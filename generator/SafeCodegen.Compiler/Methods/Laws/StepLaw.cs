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
    private readonly Procedure? _identify;

    private StepLaw(ControllerModel model, Memory memory)
    {
        (_model, _memory) = (model, memory);
        _identify = model.UsesSmid ? IdentificationLaw.Write(model, memory) : null;
        _code = model.Module.Begin("Advance", model.Ports.AdvanceParameters);
    }

    private IEnumerable<Op> Given => [.. _model.X, .. _model.Ports.Nominal.Values];

    private Cell Started => _code[_memory.Started];

    /// <summary>Writes <c>Advance</c> and the routines that it calls.</summary>
    public static Procedure Write(ControllerModel model, Memory memory, SoftminMethod softmin)
    {
        ISafetyLaw law = model.IsComparisonMethod ? new ComparisonLaw(model, new(model, scaled: false))
            : model.Tuning.Method == ControlMethod.Ebsb ? new EbsbLaw(model, softmin)
            : new EbsfLaw(model);
        var step = new StepLaw(model, memory);
        step.Write(softmin, law);
        return step._code.Finish("One step. The wish is r*, or else the input that another controller wants.", Hints.Leads);
    }

    private void Write(SoftminMethod softmin, ISafetyLaw law)
    {
        var verdict = new StepFlags(_code, _model.Ports);
        _code.Remark("h̄ at the measured state. Far from every barrier this stops at the least member.");
        var barrier = softmin.Call(_code, _model.Ports.StateIn, (law.Reach ?? 0) + SoftminDepth, "softMargin");
        verdict.Watch([barrier.LeastLink]);
        verdict.Raise(StatusFlags.OutsideSafeSet, Op.Lesser(barrier.Value, barrier.LeastLink) < 0);
        _code.Remark("The measured state.");
        _model.NameSpecValues(_code);
        Start(verdict);
        if (_model.UsesSmid) Identify(verdict);

        var step = new StepValues(_code, _model, _memory, verdict);
        if (_memory.ErrorLimit is { } limit) verdict.Raise(StatusFlags.AssumptionBroken, step.ErrorSquared > limit.Value);
        law.Constrain(step, barrier);

        _code.Remark("The input u = v / λ̂, and the reference r that it amounts to.");
        var input = step.Command.Input();
        var reference = _code.LetAll(_model.Input.Locals("reference"), step.Command.Value.Minus(step.Feedback));
        _code.Remark("Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing.");
        using (_code.When(verdict.AllFinite([step.ErrorSquared, .. input, .. reference]), "finite")) Commit(step, law, input, reference);
        using (_code.Otherwise("refused")) Refuse(verdict);

        _code.Remark("The new input, or else the last one.");
        _code.Cells(_model.Ports.InputOut).Assign(_code.Cells(_memory.LastInput).Values());
        _code.Return(verdict.Status.Value);
    }

    private void Start(StepFlags verdict)
    {
        _code.Remark("The reference model starts at the plant.");
        using var first = _code.When(!Started.Value, "first");
        _code.Cells(_memory.Model).Assign(_model.X);
        verdict.Watch(_model.X.Select(value => Op.Abs(value)));
    }

    private void Identify(StepFlags verdict)
    {
        _code.Remark("SMID needs two good samples in a row.");
        using (_code.When(_code[_memory.HasSample!].Value & verdict.AllFinite(Given), "canIdentify"))
            verdict.Raise(StatusFlags.IdentificationConflict, !_code.Call(_identify!, _model.Ports.StateIn));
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
        _code.Cells(_memory.Model).Assign(_code.Fit(linear.HeldA.Times(step.ReferenceState).Plus(linear.HeldB.Times(held))));
        _code.Remark("For the next step.");
        foreach (var store in stores) store();
        _code.Cells(_memory.LastInput).Assign(input);
        Started.Value = Op.True;
        if (_memory.HasSample is { } hasSample) _code[hasSample].Value = Op.True;
        _code.Cells(_memory.LastState).Assign(_model.X);
        _code.Cells(_memory.Reference).Assign(reference);
        _code.Cells(_memory.ErrorSquared).Assign([step.ErrorSquared]);
        _code.Cells(_memory.Caution).Assign([step.Caution.Value]);
    }

    private void Refuse(StepFlags verdict)
    {
        verdict.Refuse();
        if (_memory.HasSample is { } hasSample) _code[hasSample].Value = Op.False;
        _code.Remark("With a good measurement and wish, the reference model may be what overflowed. Start it again, or every later step would fail too.");
        var givenIsGood = Op.Abs(Op.Sum(Given)) < Limit.Largest;
        using (_code.Briefly(givenIsGood)) Started.Value = Op.False;
        using (_code.Briefly(!Started.Value)) _code.Clear(_memory.Model);
    }
}
