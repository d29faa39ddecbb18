using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Mrac;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Ebsb;

/// <summary>
/// The error-based safety buffer: a constraint on the reference model, with a buffer Δ for the tracking error.
/// </summary>
internal sealed class EbsbLaw(MracFrame frame) : MracLaw(frame)
{
    public override void Constrain(StepValues step, SoftminConstraint softmin)
    {
        var code = step.Code;
        code.Remark("The constraint on the reference model: ρ [g·(A_m x_m + Br) − Δ] ≥ δ − αh̄, with h̄ and g at x_m.");
        var inner = code.Let("inner", RelaxInner + (Kappa * step.ErrorNorm));
        var fading = new Fading(Frame.Design.Band, inner);
        if (Frame.Design.Band is not null) step.Flags.Raise(StatusFlags.AssumptionBroken, inner >= RelaxOuter);
        FlagStatesBeyondKappa(step);

        var atModel = softmin.Routine.Call(code, step.State.ReferenceState, fading.End + SoftminDepth, "modelMargin");
        step.Flags.Watch([atModel.LeastLink]);
        using var active = code.When(atModel.Value < fading.End, "active");
        var authority = step.Authority(atModel);
        var buffer = Buffer(step, atModel.Value);
        step.NoteCaution(buffer);
        var offset = code.Fit(Frame.Linear.K.Times(step.ReferenceState)).Minus(step.Feedback);
        var wanted = fading.LeastRate(code, atModel.Value) + buffer;
        var need = wanted - step.Drift(atModel, step.ReferenceState) - Op.Dot(authority, offset);
        softmin.Impose(step, new(authority, authority, code.Let("need", need)));
    }

    /// <summary>Δ = max(0, κ²(eᵀWe + 2fᵀθ̂ − 2 min fᵀθ) / (2 max(h̄, δ/α))), from how fast |e|² can grow.</summary>
    private Op Buffer(StepValues step, Op modelMargin)
    {
        var (code, closedLoop, error) = (step.Code, Frame.Linear.ClosedLoop, step.Error);

        // W = 2αI + A_m + A_mᵀ, folded onto its upper triangle.
        var folded = new Matrix(error.Count, error.Count, (i, j) =>
            j < i ? 0 : 2 * (closedLoop[i, j] + (i == j ? Frame.Design.Settings.Alpha : closedLoop[j, i])));
        var growth = code.Let("errorGrowth", Op.Dot(error, code.Fit(folded.Times(error))));

        // f = F(x)ᵀBᵀe.
        var alongInputs = code.Fit(Frame.Linear.B.Transpose().Times(error));
        var slopes = code.LetAll(Frame.Ports.Theta.Locals("growth slope"), step.ThroughF(alongInputs));
        var expected = Op.Dot(slopes, step.Theta.Values);
        var worstGrowth = code.Let("worstGrowth", expected + step.Theta.Support([.. slopes.Select(slope => -slope)]));
        var buffer = 0.5 * Kappa * Kappa * (growth + (2 * worstGrowth)) / Op.Greater(modelMargin, Delta / Alpha);
        return code.Let("safetyBuffer", Op.Greater(0, buffer));
    }

    // κ is proved over the state ranges. Leaving an enforced one is flagged already, and an affine term's gradient is the
    // same everywhere.
    private void FlagStatesBeyondKappa(StepValues step)
    {
        var slopes = Frame.Terms.SelectMany(term => term.Slopes.Take(Frame.X.Count).Append(term.Scale)).ToList();
        var matters = new HashSet<Op>(Op.ReadsOf(slopes));
        foreach (var state in Frame.Spec.States.Where(state => !state.Enforce))
        {
            var (measured, modelled) = (Frame.X[state.Symbol.Index], step.ReferenceState[state.Symbol.Index]);
            if (!matters.Contains(measured)) continue;
            var isBeyond = (Op.Lesser(measured, modelled) < state.Range.Low)
                | (Op.Greater(measured, modelled) > state.Range.High);
            step.Flags.Raise(StatusFlags.AssumptionBroken, isBeyond);
        }
    }
}
