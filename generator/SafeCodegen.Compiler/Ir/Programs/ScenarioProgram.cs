namespace SafeCodegen.Compiler.Ir;

/// <summary>The true plant and what a scenario asks of it, in no language.</summary>
/// <param name="Entries">The routines of the simulator's interfaces, by name.</param>
internal sealed record ScenarioProgram(string Name, Module Module, IReadOnlyList<Procedure> Entries)
{
    public required double Duration { get; init; }

    public required IReadOnlyList<double> Start { get; init; }

    public required IReadOnlyList<Bounds> StateRanges { get; init; }

    public required IReadOnlyList<double> SensorErrors { get; init; }

    /// <summary>An end may be infinite.</summary>
    public required IReadOnlyList<Bounds> InputLimits { get; init; }

    public required IReadOnlyList<(string Name, Bounds Range, double Truth)> Unknowns { get; init; }

    public required IReadOnlyList<(string Name, Bounds Range, bool HasPath)> Disturbances { get; init; }

    public required LibraryObject? ThetaSet { get; init; }

    public required ScenarioDrive Drive { get; init; }

    /// <summary>Those of the outputs that are states.</summary>
    public required IReadOnlyList<int> TrackedStates { get; init; }

    public required int OutputCount { get; init; }

    public required int PathOrder { get; init; }

    public required IReadOnlyList<string> Links { get; init; }

    /// <summary>By margin.</summary>
    public required IReadOnlyList<int> RowCounts { get; init; }

    public required ScenarioLoop Loop { get; init; }

    /// <summary>Null where no value is uncertain.</summary>
    public required OffsetArrays? Offsets { get; init; }

    public required IReadOnlyList<int> UnreachedStates { get; init; }

    public required bool HasSharpOperations { get; init; }

    /// <summary>A parameter of this name is the controller, which only <see cref="Library"/>'s ownerless methods use.</summary>
    public static Variable Controller { get; } = Variable.Parameter("controller", Scalar.Index);
}

/// <summary>The call that the scenario makes of its controller, under the simulator's names.</summary>
internal enum ScenarioDrive
{
    Step,
    Track,
    Filter,
}
