using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>One thing that a controller keeps between steps: a struct, or a single number where there is no shape.</summary>
internal sealed record Kept(string Name, string Summary, StructShape? Shape, IReadOnlyList<Op> Initial)
{
    /// <summary>A fleet keeps it in the block of controllers that is being stepped.</summary>
    public string In(Routine code) => code.Lanes == Varies.ByController ? "block." + Name : Field;

    public string Field => "_" + CSharpText.Camel(Name);

    public Cell[] Cells(Routine code) => Shape?.Cells(code, In(code)) ?? [code.Field(In(code))];
}

/// <summary>All that a controller keeps between steps. The fields and <c>Reset</c> are both written from this list.</summary>
internal sealed class Memory
{
    private readonly List<Kept> _all = [];

    public Memory(ControllerModel model, bool forFleet)
    {
        var plant = model.Spec.Matched;
        var rest = model.Spec.Inputs.Select(input => input.Limits is { } limits ? Math.Min(Math.Max(0, limits.Low), limits.High) : 0);
        Model = Keep("ReferenceState", "x_m.", model.State, model.State.Names.Select(_ => 0.0));
        Theta = Keep("Theta", "θ̂.", model.Theta, plant.Theta.Select(Guess));
        Lambda = Keep("Lambda", "λ̂.", model.Input, plant.Lambda.Select(Guess));
        LastInput = Keep("LastInput", "The last u.", model.Input, rest);
        ErrorLimit = Keep("ErrorLimitSquared", "E², for the estimates that the run began with.", null, [Math.Pow(model.Linear.ErrorBound, 2)], model.WatchesErrorBound);
        SafetyTheta = Keep("SafetyTheta", "The second estimate of θ, for the barrier.", model.Theta,
            plant.Theta.Select(Guess), model.IsComparisonMethod && plant.Theta.Count > 0);
        SafetyLambda = Keep("SafetyLambda", "The second estimate of λ, for the barrier.", model.Input, plant.Lambda.Select(Guess), model.IsComparisonMethod);

        // A fleet has neither SMID nor the read-only members that these are for.
        ThetaLow = Keep("ThetaLow", "The lower corner of the box around Θ.", model.Theta, plant.Theta.Select(theta => theta.Range.Low), !forFleet);
        ThetaHigh = Keep("ThetaHigh", "Its upper corner.", model.Theta, plant.Theta.Select(theta => theta.Range.High), !forFleet);
        LambdaLow = Keep("LambdaLow", "The lower corner of L.", model.Input, plant.Lambda.Select(lambda => lambda.Range.Low), !forFleet);
        LambdaHigh = Keep("LambdaHigh", "Its upper corner.", model.Input, plant.Lambda.Select(lambda => lambda.Range.High), !forFleet);
        LastState = Keep("LastState", "The last x.", model.State, model.State.Names.Select(_ => double.NaN), !forFleet);
        Reference = Keep("Reference", "The last r.", model.Input, rest.Select(_ => 0.0), !forFleet);
        ErrorSquared = Keep("ErrorSquared", "The last |e|².", null, [0], !forFleet);
        Caution = Keep("Caution", "The last Δ or β.", null, [0], !forFleet);

        static double Guess(EstimateSpec estimate) => estimate.Guess;
    }

    public IReadOnlyList<Kept> All => _all;

    public Kept Model { get; }

    public Kept Theta { get; }

    public Kept Lambda { get; }

    public Kept LastInput { get; }

    public Kept ErrorLimit { get; }

    public Kept SafetyTheta { get; }

    public Kept SafetyLambda { get; }

    public Kept ThetaLow { get; }

    public Kept ThetaHigh { get; }

    public Kept LambdaLow { get; }

    public Kept LambdaHigh { get; }

    public Kept LastState { get; }

    public Kept Reference { get; }

    public Kept ErrorSquared { get; }

    public Kept Caution { get; }

    public void WriteReset(Routine code)
    {
        foreach (var kept in _all)
        {
            if (kept.Initial.All(value => value.Is(0))) code.Write($"{kept.In(code)} = default;");
            else if (kept.Shape is null) kept.Cells(code).Assign(kept.Initial);
            else code.Write($"{kept.In(code)} = new {kept.Shape.Type}({Holes(kept.Shape.Count)});", [.. kept.Initial.Select(value => value.Widen())]);
        }

        static string Holes(int count) => string.Join(", ", Enumerable.Range(0, count).Select(i => FormattableString.Invariant($"{{{i}}}")));
    }

    private Kept Keep(string name, string summary, StructShape? shape, IEnumerable<double> initial, bool needed = true)
    {
        var kept = new Kept(name, summary, shape, [.. initial.Select(value => double.IsNaN(value) ? Op.Read("double.NaN", Varies.Never) : value)]);
        if (needed) _all.Add(kept);
        return kept;
    }
}
