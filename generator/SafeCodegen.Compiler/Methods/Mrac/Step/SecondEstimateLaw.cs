using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Steps.StepConstants;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>
/// A constraint q·z ≥ floor on the plant's derivative z as second estimates see it. They adapt along q, which is a multiple
/// of the gradient of the unscaled last link.
/// </summary>
internal abstract class SecondEstimateLaw(MracFrame frame, MracState state, SecondEstimateDesign design) : MracLaw(frame)
{
    // What is known has no second estimate: nothing would read it, which the C# compiler warns of.
    private readonly Variable _theta = frame.Plant.Theta.Any(theta => theta.Range.Width > 0)
        ? state.KeepTheta("SafetyTheta", "The second estimate of θ, for the barrier.")
        : state.Theta.Value;

    private readonly Variable _lambda = frame.Plant.Lambda.Any(lambda => lambda.Range.Width > 0)
        ? state.KeepLambda("SafetyLambda", "The second estimate of λ, for the barrier.")
        : state.Lambda.Value;

    private IReadOnlyList<Op> _authority = [];

    public override IEnumerable<NamedConstant> Constants => [new(nameof(GammaSafety), design.GammaSafety, "γ_s, for the second estimates.")];

    protected static Op GammaSafety { get; } = Op.Named(nameof(GammaSafety));

    /// <summary>The constraint, as a comment.</summary>
    protected abstract string Formula { get; }

    public override void Constrain(StepValues step, SoftminConstraint softmin)
    {
        var (code, ports) = (step.Code, Frame.Ports);
        var (theta, lambda) = (state.ThetaIn(code, _theta), state.LambdaIn(code, _lambda));
        code.Remark(Formula);
        var link = AddUnscaledSoftmin().Call(code, ports.StateIn, Op.Infinity, "lastLink");
        step.Flags.Watch([link.LeastLink]);
        var weight = code.Let("weight", Weight(link.Value));
        _authority = code.LetAll(ports.Input.Locals("weighted authority"), step.Authority(link).Select(authority => weight * authority));

        // With every row of a table off there is no barrier.
        using var active = ports.Tables.Count > 0 ? code.When(link.Value < Op.Infinity, "active") : default;
        var loads = code.LetAll(ports.Theta.Locals("load"), step.ThroughF(_authority));
        var load = Op.Dot(loads, theta.Values) + Op.Dot(_authority, step.KnownTerm);
        var slopes = code.LetAll(
            ports.Input.Locals("slope"), _authority.Select((authority, j) => authority * (lambda.Values[j] * step.InverseLambda[j])));
        var need = Floor(link.Value, theta, lambda) + load - (weight * step.Drift(link, Frame.X));
        softmin.Impose(step, new(slopes, slopes, code.Let("need", need)));
    }

    public override IEnumerable<Action> Learn(StepValues step, IReadOnlyList<Op> input)
    {
        var rate = SampleTime * GammaSafety;
        Op[] thetaChange = [.. step.ThroughF(_authority).Select(load => rate * load)];
        Op[] lambdaChange = [.. _authority.Select((authority, j) => -(rate * (authority * input[j])))];
        return
        [
            state.ThetaIn(step.Code, _theta).Move(thetaChange, "safety estimate"),
            state.LambdaIn(step.Code, _lambda).Move(lambdaChange, "safety gain"),
        ];
    }

    public override IEnumerable<Estimates> OwnEstimates(Routine code) => [state.ThetaIn(code, _theta), state.LambdaIn(code, _lambda)];

    /// <summary>q over the gradient.</summary>
    protected abstract Op Weight(Op lastLink);

    protected abstract Op Floor(Op lastLink, Estimates theta, Estimates lambda);

    /// <summary>Of the spec's barriers, and of the state ranges only if there are none.</summary>
    private SoftminRoutine AddUnscaledSoftmin()
    {
        var chains = Frame.Terms.Select(term => term.Chain).Where(chain => chain.Barrier is not null || Frame.Spec.Barriers.Count == 0);
        var terms = chains.Select(chain => new BarrierTerm(Frame, chain with { Divisor = null }));
        return new(Frame, [.. terms], "UnscaledSoftmin", "The softmin of the barriers' unscaled last links");
    }
}
