using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The error-based safety filter. With β held at 0 and the true parameters as its estimates, it is the ideal controller.</summary>
internal sealed class EbsfLaw(ControllerModel model) : ISafetyLaw
{
    private readonly Relaxing _relaxing = new(model, RelaxInner);

    public Op Reach => _relaxing.Reach;

    public void Constrain(StepValues step, BarrierValue barrier)
    {
        var code = step.Code;
        code.Remark("The constraint on the reference dynamics at x: ρ g·(A_m x + Br) ≥ δ − αh̄.");
        using var active = code.When(barrier.Value < Reach, "active");
        var grip = step.Grip(barrier);
        var load = code.LetAll(model.Theta.Locals("load"), step.ThroughF(grip));
        var expectedLoad = code.Let("expectedLoad", Op.Dot(load, step.Theta.Values));
        var need = code.Declare("need", _relaxing.LeastRate(code, barrier.Value) - step.Drift(barrier, model.X) + expectedLoad + Op.Dot(grip, step.KnownTerm));
        var (below, above) = (DeclareSlopes("slope below"), DeclareSlopes("slope above"));
        if (model.Adapts) Blend(step, barrier.Value, grip, load, expectedLoad, need, below, above);
        step.Command.Constrain(Slopes(below), Slopes(above), need.Value);

        // A known gain has no kink.
        Cell?[] DeclareSlopes(string suffix) =>
            [.. model.Input.Locals(suffix)
                .Select((name, j) => model.Adapts && model.Spec.Matched.Lambda[j].Range.Width > 0 && !grip[j].Is(0) ? code.Declare(name, grip[j]) : null)];

        Op[] Slopes(Cell?[] cells) => [.. cells.Select((cell, j) => cell?.Value ?? grip[j])];
    }

    public IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input) => [];

    private void Blend(StepValues step, Op softMargin, Op[] grip, Op[] load, Op expectedLoad, Cell need, Cell?[] below, Cell?[] above)
    {
        var code = step.Code;
        code.Remark("Within the window, β blends in the worst plant of Θ and L.");
        var window = code.Let("window", new Lowering(_ => step.ErrorNorm).Of(model.Tuning.Window!));
        if (model.Tuning.Window is not (Symbol or Sum { Terms: [{ Value: Symbol }] })) step.StepFlags.Watch([window]);
        var bottom = Delta / (3 * Alpha);
        var top = code.Let("top", Op.Greater(window, 2 * bottom));
        using var inWindow = code.When(softMargin < top, "inWindow");
        var loadGap = code.Let("loadGap", step.Theta.Support(load) - expectedLoad);
        var reach = model.Tuning.Sampling == Sampling.Damped ? code.Let("reach", StepReach(step, grip, loadGap)) : 0;
        var beta = code.Let("beta", Op.Lesser((top - softMargin) / (top - bottom + reach), 1));
        step.Caution.Value = beta;
        need.Value += beta * loadGap;
        for (var j = 0; j < grip.Length; j++)
        {
            if (below[j] is not { } slopeBelow || above[j] is not { } slopeAbove) continue;
            var (weakest, strongest) = (code.Let(model.Input.Names[j] + " weakest", SlopeFor(step.Lambda.Low[j])),
                code.Let(model.Input.Names[j] + " strongest", SlopeFor(step.Lambda.High[j])));
            slopeBelow.Value = Op.Greater(weakest, strongest);
            slopeAbove.Value = Op.Lesser(weakest, strongest);

            Op SlopeFor(Op gain) => grip[j] * (code.Name("trust", 1 - beta) + (code.Name(model.Input.Names[j] + " doubt", beta * step.InverseLambda[j]) * gain));
        }
    }

    /// <summary>How far one held step can move h̄ beyond what the estimates expect.</summary>
    private Op StepReach(StepValues step, Op[] grip, Op loadGap)
    {
        var lambda = step.Lambda;
        var push = step.Code.LetAll(model.Input.Locals("push"), grip.Zip(step.Code.Cells(step.Memory.LastInput), (w, u) => w * u.Value));
        var uncertain = Enumerable.Range(0, grip.Length).Where(j => model.Spec.Matched.Lambda[j].Range.Width > 0).ToList();
        var gainGap = Op.Sum(uncertain.Select(j => (push[j] * lambda.Values[j]) - Op.Lesser(push[j] * lambda.Low[j], push[j] * lambda.High[j])));
        var overshoot = Op.Reduce([.. uncertain.Select(j => lambda.High[j] * step.InverseLambda[j]).DefaultIfEmpty(1)], Op.Greater);

        // Under SMID with a set that is not a box, an estimate may lie just outside the box.
        return SampleTime * Op.Greater(step.Code.Let("gap", loadGap + gainGap), 0) * overshoot;
    }
}
