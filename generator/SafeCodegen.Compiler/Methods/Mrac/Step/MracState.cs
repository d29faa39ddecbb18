using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>What every controller that follows a reference model keeps between steps. A law may keep more of its own.</summary>
internal sealed class MracState
{
    private readonly MracFrame _frame;

    public MracState(MracFrame frame)
    {
        _frame = frame;
        var (plant, ports, module) = (frame.Plant, frame.Ports, frame.Module);
        var nearestToZero = frame.Spec.Inputs.Select(input =>
            input.Limits is { } limits ? Math.Min(Math.Max(0, limits.Low), limits.High) : 0);
        ReferenceState = module.State("ReferenceState", ports.State, "x_m.");
        var theta = KeepTheta("Theta", "θ̂.");
        var lambda = KeepLambda("Lambda", "λ̂.");
        LastInput = Keep("LastInput", "The last u.", ports.Input, nearestToZero);

        // With nothing unknown E is 0, and rounding alone would pass it.
        if (frame.Design.Adapts && frame.Linear.ErrorBound is > 0 and var bound)
        {
            ErrorLimitSquared = Keep(
                "ErrorLimitSquared", "E², for the estimates that the run began with.", Scalar.Number, [bound * bound]);
        }

        Theta = new(
            theta,
            Keep("ThetaLow", "The lower corner of the box around Θ.", ports.Theta, plant.Theta.Select(Low)),
            Keep("ThetaHigh", "Its upper corner.", ports.Theta, plant.Theta.Select(High)));
        Lambda = new(
            lambda,
            Keep("LambdaLow", "The lower corner of L.", ports.Input, plant.Lambda.Select(Low)),
            Keep("LambdaHigh", "Its upper corner.", ports.Input, plant.Lambda.Select(High)));
        LastState = Keep("LastState", "The last x.", ports.State, ports.State.Names.Select(_ => double.NaN));
        Reference = module.State("Reference", ports.Input, "The last r.");
        ErrorSquared = module.State("ErrorSquared", Scalar.Number, "The last |e|².");
        Caution = module.State("Caution", Scalar.Number, "The last Δ or β.");
        Started = module.State("Started", Scalar.Truth, null);
        if (ThetaSet.Describe(frame.Design) is { } set) ThetaSet = new(frame, set);

        static double Low(EstimateSpec estimate) => estimate.Range.Low;

        static double High(EstimateSpec estimate) => estimate.Range.High;
    }

    public Variable ReferenceState { get; }

    public Estimate Theta { get; }

    public Estimate Lambda { get; }

    public Variable LastInput { get; }

    public Variable? ErrorLimitSquared { get; }

    public Variable LastState { get; }

    public Variable Reference { get; }

    public Variable ErrorSquared { get; }

    public Variable Caution { get; }

    /// <summary>Whether the reference model has been put at the plant.</summary>
    public Variable Started { get; }

    /// <summary>Null where Θ is a box.</summary>
    public ThetaSet? ThetaSet { get; }

    /// <summary>Adds an estimate of θ, which starts at the guesses.</summary>
    public Variable KeepTheta(string name, string summary) =>
        Keep(name, summary, _frame.Ports.Theta, _frame.Plant.Theta.Select(theta => theta.Guess));

    public Variable KeepLambda(string name, string summary) =>
        Keep(name, summary, _frame.Ports.Input, _frame.Plant.Lambda.Select(lambda => lambda.Guess));

    /// <summary>An estimate of θ and its set, as a routine sees them now.</summary>
    public Estimates ThetaIn(Routine code, Variable estimate) =>
        new(code, _frame.Plant.Theta, Theta with { Value = estimate }, _frame.UsesSmid, ThetaSet);

    public Estimates LambdaIn(Routine code, Variable estimate) =>
        new(code, _frame.Plant.Lambda, Lambda with { Value = estimate }, _frame.UsesSmid, null);

    private Variable Keep(string name, string summary, DataType type, IEnumerable<double> initial) =>
        _frame.Module.State(name, type, summary, initial.Select(Op.Bound));
}
