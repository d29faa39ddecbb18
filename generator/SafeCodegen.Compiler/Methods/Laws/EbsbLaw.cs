using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The error-based safety buffer.</summary>
internal sealed class EbsbLaw(ControllerModel model, SoftminMethod softmin) : ISafetyLaw
{
    public Op? Reach => null;

    public void Constrain(StepValues step, BarrierValue barrier)
    {
        var code = step.Code;
        code.Remark("The constraint on the reference model: ρ [g·(A_m x_m + Br) − Δ] ≥ δ − αh̄, with h̄ and g at x_m.");
        var inner = code.Let("inner", RelaxInner + (Kappa * step.ErrorNorm));
        var relaxing = new Relaxing(model, inner);
        if (model.Tuning.Relax is not null) step.StepFlags.Raise(StatusFlags.AssumptionBroken, inner >= RelaxOuter);
        FlagStatesBeyondKappa(step);

        var atModel = softmin.Call(code, step.Memory.Model, relaxing.Reach + SoftminDepth, "modelMargin");
        step.StepFlags.Watch([atModel.LeastLink]);
        using var active = code.When(atModel.Value < relaxing.Reach, "active");
        var grip = step.Grip(atModel);
        var buffer = Buffer(step, atModel.Value);
        step.Caution.Value = buffer;
        var offset = code.Fit(model.Linear.K.Times(step.ReferenceState)).Minus(step.Feedback);
        var need = relaxing.LeastRate(code, atModel.Value) + buffer - step.Drift(atModel, step.ReferenceState) - Op.Dot(grip, offset);
        step.Command.Constrain(grip, grip, code.Let("need", need));
    }

    public IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input) => [];

    /// <summary>Δ, from how fast |e|² can grow.</summary>
    private Op Buffer(StepValues step, Op modelMargin)
    {
        var (code, closedLoop, error) = (step.Code, model.Linear.ClosedLoop, step.Error);

        // eᵀWe, with W = 2αI + A_m + A_mᵀ folded onto its upper triangle.
        var folded = new Matrix(error.Count, error.Count, (i, j) => j < i ? 0 : 2 * (closedLoop[i, j] + (i == j ? model.Tuning.Alpha : closedLoop[j, i])));
        var growth = code.Let("errorGrowth", Op.Dot(error, code.Fit(folded.Times(error))));
        var pull = code.LetAll(model.Theta.Locals("pull"), step.ThroughF(code.Fit(model.Linear.B.Transpose().Times(error))));
        var doubt = code.Let("doubt", Op.Dot(pull, step.Theta.Values) + step.Theta.Support([.. pull.Select(value => -value)]));
        return code.Let("safetyBuffer", Op.Greater(0, 0.5 * Kappa * Kappa * (growth + (2 * doubt)) / Op.Greater(modelMargin, Delta / Alpha)));
    }

    // κ is proved over the state ranges. Leaving an enforced one is flagged already, and an affine member's gradient is the same everywhere.
    private void FlagStatesBeyondKappa(StepValues step)
    {
        var slopes = model.Members(scaled: true).SelectMany(member => member.Slopes.Take(model.State.Count).Append(member.Scale)).ToList();
        var matters = new HashSet<Op>(Op.Closure(slopes).SelectMany(op => op.Operands).Concat(slopes));
        foreach (var state in model.Spec.States.Where(state => !state.Enforce && matters.Contains(model.X[state.Symbol.Index])))
        {
            var (measured, modelled) = (model.X[state.Symbol.Index], step.ReferenceState[state.Symbol.Index]);
            step.StepFlags.Raise(StatusFlags.AssumptionBroken, (Op.Lesser(measured, modelled) < state.Range.Low) | (Op.Greater(measured, modelled) > state.Range.High));
        }
    }
}
