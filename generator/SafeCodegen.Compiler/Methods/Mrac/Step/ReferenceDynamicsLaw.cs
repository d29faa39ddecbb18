using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Mrac.MracConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// A constraint on the reference dynamics at the measured state: ρ g·(A_m x + Br) ≥ δ − αh̄. As it stands it is the ideal
/// controller's. A subclass tightens it near the boundary. It suits the softmin, and also each barrier on its own.
/// </summary>
internal abstract class ReferenceDynamicsLaw(MracFrame frame) : MracLaw(frame)
{
    private readonly Fading _fading = new(frame.Design.Band, RelaxInner);

    public override Op GradientCeiling => _fading.End;

    public override void Constrain(StepValues step, SoftminConstraint softmin)
    {
        var (code, barrier) = (step.Code, softmin.AtState);
        code.Remark("The constraint on the reference dynamics at x: ρ g·(A_m x + Br) ≥ δ − αh̄.");
        using var active = code.When(barrier.Value < GradientCeiling, "active");
        var authority = step.Authority(barrier);
        var expectedLoad = step.LoadAlong(authority).Expected;
        var need = _fading.LeastRate(code, barrier.Value) - step.Drift(barrier, Frame.X) + expectedLoad + Op.Dot(authority, step.KnownTerm);
        softmin.Impose(step, Tighten(step, barrier.Value, authority, need));
    }

    /// <summary>The value below which <see cref="Tighten"/> changes a constraint. Null where it never does.</summary>
    public virtual Op? WindowTop(StepValues step) => null;

    /// <summary>The law's constraint, from authority·v ≥ need for a barrier of this value.</summary>
    public virtual Constraint Tighten(StepValues step, Op value, IReadOnlyList<Op> authority, Op need) =>
        new(authority, authority, step.Code.Let("need", need));
}

/// <summary>Σ (v &lt; 0 ? below : above)·v ≥ need, on the command v. No slope above is steeper than its slope below.</summary>
internal sealed record Constraint(IReadOnlyList<Op> Below, IReadOnlyList<Op> Above, Op Need)
{
    public Op SlopeAt(Op command, int input) => Op.Select(command < 0, Below[input], Above[input]);
}
