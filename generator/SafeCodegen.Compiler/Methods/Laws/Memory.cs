using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>All that a controller keeps between steps, and the runtime's helpers that it owns.</summary>
internal sealed class Memory
{
    public Memory(ControllerModel model)
    {
        var (plant, module) = (model.Spec.Matched, model.Module);
        var rest = model.Spec.Inputs.Select(input => input.Limits is { } limits ? Math.Min(Math.Max(0, limits.Low), limits.High) : 0);
        Model = module.State("ReferenceState", model.State, "x_m.");
        Theta = Keep("Theta", "θ̂.", model.Theta, plant.Theta.Select(Guess));
        Lambda = Keep("Lambda", "λ̂.", model.Input, plant.Lambda.Select(Guess));
        LastInput = Keep("LastInput", "The last u.", model.Input, rest);
        if (model.WatchesErrorBound)
            ErrorLimit = Keep("ErrorLimitSquared", "E², for the estimates that the run began with.", Scalar.Number, [Math.Pow(model.Linear.ErrorBound, 2)]);
        if (model.IsComparisonMethod)
        {
            SafetyTheta = Keep("SafetyTheta", "The second estimate of θ, for the barrier.", model.Theta, plant.Theta.Select(Guess));
            SafetyLambda = Keep("SafetyLambda", "The second estimate of λ, for the barrier.", model.Input, plant.Lambda.Select(Guess));
        }

        ThetaLow = Keep("ThetaLow", "The lower corner of the box around Θ.", model.Theta, plant.Theta.Select(theta => theta.Range.Low));
        ThetaHigh = Keep("ThetaHigh", "Its upper corner.", model.Theta, plant.Theta.Select(theta => theta.Range.High));
        LambdaLow = Keep("LambdaLow", "The lower corner of L.", model.Input, plant.Lambda.Select(lambda => lambda.Range.Low));
        LambdaHigh = Keep("LambdaHigh", "Its upper corner.", model.Input, plant.Lambda.Select(lambda => lambda.Range.High));
        LastState = Keep("LastState", "The last x.", model.State, model.State.Names.Select(_ => double.NaN));
        Reference = module.State("Reference", model.Input, "The last r.");
        ErrorSquared = module.State("ErrorSquared", Scalar.Number, "The last |e|².");
        Caution = module.State("Caution", Scalar.Number, "The last Δ or β.");
        Started = module.State("Started", Scalar.Truth, null);
        Solver = new(model);
        if (ParameterSets.ThetaSetOf(plant, model.Design.Uncertainty) is { } set) ThetaSet = new(model, set);
        if (model.UsesSmid) HasSample = module.State("HasSample", Scalar.Truth, "Whether the last step left a sample for SMID.");

        static double Guess(EstimateSpec estimate) => estimate.Guess;

        Variable Keep(string name, string summary, DataType type, IEnumerable<double> initial) =>
            module.State(name, type, summary, initial.Select(Op.Bound));
    }

    public Variable Model { get; }

    public Variable Theta { get; }

    public Variable Lambda { get; }

    public Variable LastInput { get; }

    public Variable? ErrorLimit { get; }

    public Variable? SafetyTheta { get; }

    public Variable? SafetyLambda { get; }

    public Variable ThetaLow { get; }

    public Variable ThetaHigh { get; }

    public Variable LambdaLow { get; }

    public Variable LambdaHigh { get; }

    public Variable LastState { get; }

    public Variable Reference { get; }

    public Variable ErrorSquared { get; }

    public Variable Caution { get; }

    public Variable Started { get; }

    public Variable? HasSample { get; }

    public ConstraintSolver Solver { get; }

    public ThetaSet? ThetaSet { get; }
}
