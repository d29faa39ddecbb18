using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;
using static SafeCodegen.Compiler.Steps.StepConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// Moves the estimates and the reference model on by a sample. What does not depend on the input is computed when this
/// is made: before the constraint, it runs while the processor waits for the barriers' roots and divisions.
/// </summary>
internal sealed class ModelUpdate
{
    private readonly StepValues _step;
    private readonly Op[] _modelFeedback, _modelCoasted;

    /// <summary>Null where the method does not adapt.</summary>
    private readonly (Action StoreTheta, Op[] GainRates)? _adaptation;

    public ModelUpdate(StepValues step)
    {
        _step = step;
        if (step.Frame.Design.Adapts) _adaptation = Adapt();
        Code.Remark("The reference model's own feedback, and where it would go with no input.");
        _modelFeedback = Linear.K.Times(step.ReferenceState);

        // A sign would be folded into the sum that follows, and leave nothing to compute here.
        var unsigned = _modelFeedback.Select(value => value.Kind == OpKind.Negate ? -value : value);
        Code.LetAll(Ports.Input.Locals("model feedback term"), unsigned);
        _modelCoasted = Code.LetAll(Ports.State.Locals("model coasted"), Linear.HeldA.Times(step.ReferenceState));
    }

    private Routine Code => _step.Code;

    private Ports Ports => _step.Frame.Ports;

    private LinearDesign Linear => _step.Frame.Linear;

    /// <summary>Computes the next estimates, and returns what stores them.</summary>
    public Action[] Learn(IReadOnlyList<Op> input) => _adaptation is var (storeTheta, gainRates)
        ? [storeTheta, _step.Lambda.Move([.. gainRates.Select((rate, j) => rate * input[j])], "gain next")]
        : [];

    public void MoveModel(IReadOnlyList<Op> reference)
    {
        Code.Remark("The reference model is held as the plant is: x_m ← A_d x_m + B_d (K x_m + r).");
        var held = Code.LetAll(Ports.Input.Locals("held"), _modelFeedback.Plus(reference));
        Code.Cells(_step.State.ReferenceState).Assign(Code.Fit(_modelCoasted.Plus(Linear.HeldB.Times(held))));
    }

    /// <summary>θ̂ ← θ̂ − Δt γ F(x)ᵀs and λ̂ ← λ̂ + Δt γ u∘s, each projected onto its set.</summary>
    private (Action StoreTheta, Op[] GainRates) Adapt()
    {
        Code.Remark("Adapt along s = BᵀPe.");
        var weights = new Matrix(
            Ports.Input.Count, Ports.State.Count, (j, i) => Linear.P.Rows.Select((row, k) => Linear.B[k, j] * row[i]).Sum());
        var signal = Code.LetAll(Ports.Input.Locals("error signal"), weights.Times(_step.Error));
        var storeTheta = _step.Theta.Move([.. _step.ThroughF(signal).Select(slope => -(SampleTime * GammaTheta * slope))], "next");
        return (storeTheta, Code.LetAll(Ports.Input.Locals("gain rate"), signal.Select(value => SampleTime * GammaLambda * value)));
    }
}
