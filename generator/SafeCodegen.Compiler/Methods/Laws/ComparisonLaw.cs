using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Constants;

namespace SafeCodegen.Compiler.Methods;

/// <summary>aCBF and RaCBF: a constraint on the plant as second estimates see it, which adapt along the barrier's gradient.</summary>
internal sealed class ComparisonLaw(ControllerModel model, SoftminMethod unscaled) : ISafetyLaw
{
    private IReadOnlyList<Op> _grip = [];

    public Op? Reach => null;

    private bool IsRobust => model.Tuning.Method == ControlMethod.Racbf;

    public void Constrain(StepValues step, BarrierValue barrier)
    {
        var code = step.Code;
        var (theta, lambda) = SafetyEstimates(step);
        code.Remark(IsRobust ? "The constraint q·z ≥ α(diam²/2γ_s − h), with q = ∇h." : "The constraint q·z ≥ 0, with q = max(0, 2(D − h))∇h.");
        var link = unscaled.Call(code, model.Ports.StateIn, Op.Infinity, "lastLink");
        step.StepFlags.Watch([link.LeastLink]);
        var distance = Math.Sqrt(model.Design.Uncertainty.GuessDistanceSquared / (2 * model.Tuning.GammaSafety));
        var weight = IsRobust ? 1 : code.Let("weight", Op.Greater(2 * (distance - link.Value), 0));
        _grip = code.LetAll(model.Input.Locals("weighted grip"), step.Grip(link).Select(grip => weight * grip));

        // With every row of a table off there is no barrier.
        using var active = model.Ports.Tables.Count > 0 ? code.When(link.Value < Op.Infinity, "active") : default;
        var load = Op.Dot(code.LetAll(model.Theta.Locals("load"), step.ThroughF(_grip)), theta.Values) + Op.Dot(_grip, step.KnownTerm);
        var floor = IsRobust ? Alpha * ((DiameterSquared(theta, lambda) / (2 * GammaSafety)) - link.Value) : 0;
        var slopes = code.LetAll(model.Input.Locals("slope"), _grip.Select((grip, j) => grip * (lambda.Values[j] * step.InverseLambda[j])));
        step.Command.Constrain(slopes, slopes, code.Let("need", floor + load - (weight * step.Drift(link, model.X))));
    }

    public IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input)
    {
        var (theta, lambda) = SafetyEstimates(step);
        var rate = SampleTime * GammaSafety;
        return [theta.Move([.. step.ThroughF(_grip).Select(load => rate * load)], "safety estimate"),
            lambda.Move([.. _grip.Select((grip, j) => -(rate * (grip * input[j])))], "safety gain")];
    }

    private (Estimates Theta, Estimates Lambda) SafetyEstimates(StepValues step) =>
        (Estimates.OfTheta(step.Code, model, step.Memory, step.Memory.SafetyTheta!), Estimates.OfLambda(step.Code, model, step.Memory, step.Memory.SafetyLambda!));

    private Op DiameterSquared(Estimates theta, Estimates lambda) =>
        model.UsesSmid ? Op.Lesser(theta.DiameterSquared + lambda.DiameterSquared, model.Design.Uncertainty.DiameterSquared) : model.Design.Uncertainty.DiameterSquared;
}
