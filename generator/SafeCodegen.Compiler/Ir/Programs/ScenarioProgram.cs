namespace SafeCodegen.Compiler.Ir;

/// <summary>The true plant and what a scenario asks of it, in no language.</summary>
/// <param name="Module">Its routines are those of the simulator's <c>IScenario</c>, by name.</param>
internal sealed record ScenarioProgram(string Name, Module Module)
{
    public required double Duration { get; init; }

    public required IReadOnlyList<double> Start { get; init; }

    public required IReadOnlyList<Bounds> StateRanges { get; init; }

    public required IReadOnlyList<(string Name, Bounds Range, double Truth)> Unknowns { get; init; }

    public required LibraryObject? ThetaSet { get; init; }

    public required IReadOnlyList<int> TrackedStates { get; init; }

    /// <summary>A parameter of this name is the controller, which only <see cref="Library"/>'s ownerless methods use.</summary>
    public static Variable Controller { get; } = Variable.Parameter("controller", Scalar.Index);
}
