namespace SafeCodegen.Compiler.Ir;

/// <summary>A controller in no language: all that a back end needs, and all that it gets.</summary>
/// <param name="Name">The spec's.</param>
/// <param name="Method">As a spec names it.</param>
internal sealed record ControllerProgram(string Name, string Method, Ports Ports, Module Module)
{
    public required double SampleTime { get; init; }

    public bool UsesSmid { get; init; }

    public bool IsGuarded { get; init; }

    public required Description Description { get; init; }

    /// <summary>What <see cref="Op.Named"/> reads, <c>SampleTime</c> first. All are public.</summary>
    public required IReadOnlyList<NamedConstant> Constants { get; init; }

    /// <summary>Public tables of numbers, such as a gain.</summary>
    public IReadOnlyList<NamedMatrix> Matrices { get; init; } = [];

    /// <summary>
    /// One step: (<see cref="Ports.StateIn"/>, <see cref="Ports.Nominal"/>, <see cref="Ports.NominalIsInput"/>,
    /// <see cref="Ports.InputOut"/>), giving a status. It serves step, track and filter.
    /// </summary>
    public required Procedure Advance { get; init; }

    /// <summary>
    /// What to step with, to hold a set point. It takes <see cref="Ports.SetPointIn"/> and <see cref="Ports.ReferenceOut"/>,
    /// and before them <see cref="Ports.StateIn"/> if it needs it.
    /// </summary>
    public required Procedure ReferenceFor { get; init; }

    /// <summary>Null where a path's derivatives are of no use.</summary>
    public PathTracking? Path { get; init; }

    /// <summary>Forgets all that was learned. See <see cref="Resetting"/>.</summary>
    public required Procedure Reset { get; init; }

    public required Restart Restart { get; init; }

    /// <summary>(<see cref="Ports.StateIn"/>), giving each barrier's h as a <see cref="Ports.Margins"/>.</summary>
    public required Procedure MarginsAt { get; init; }

    /// <summary>
    /// (<see cref="Ports.SoftMarginParameters"/>), giving the soft margin. The gradient and the rate are set where the least
    /// last link is under the ceiling. The least link is negative where an earlier link is, and NaN where a barrier is undefined.
    /// </summary>
    public required Procedure SoftMargin { get; init; }

    /// <summary>A ceiling with which <see cref="SoftMargin"/> has the right sign.</summary>
    public required Op SignCeiling { get; init; }

    /// <summary>Null without a guard.</summary>
    public GuardMembers? Guard { get; init; }

    /// <summary>Null without an observer.</summary>
    public ObserverMembers? Observer { get; init; }

    public required Readouts Readouts { get; init; }
}

/// <summary>What a guard adds to a controller's members.</summary>
/// <param name="StartIsProvable">(<see cref="Ports.StateIn"/>), giving whether a first step can see it to be safe.</param>
internal sealed record GuardMembers(ProofReadout Proofs, Procedure StartIsProvable);

/// <summary>What an observer adds to a controller's members, beside its readouts.</summary>
/// <param name="IsMeasured">By state. A step ignores the places of the others.</param>
/// <param name="TakeAppliedInput">(input).</param>
internal sealed record ObserverMembers(IReadOnlyList<bool> IsMeasured, Procedure TakeAppliedInput, bool HasBackup);

/// <summary>The state behind <c>IsProved</c>.</summary>
/// <param name="All">Whether the last step proved every barrier.</param>
/// <param name="Each">If it did not: a truth for each margin.</param>
internal sealed record ProofReadout(Variable All, Variable Each);

/// <param name="Order">The highest derivative that is used.</param>
/// <param name="ReferenceFor">As <see cref="ControllerProgram.ReferenceFor"/>, with <see cref="Ports.DerivativesIn"/> after the set point.</param>
internal sealed record PathTracking(int Order, Procedure ReferenceFor);

/// <param name="Summary">Plain text, in which `name` is code.</param>
internal sealed record NamedConstant(string Name, double Value, string Summary);

internal sealed record NamedMatrix(string Name, IReadOnlyList<IReadOnlyList<double>> Rows, string Summary);

/// <summary>What was derived, for the comment at the top.</summary>
/// <param name="Summary">Lines of plain text, in which `name` is code.</param>
/// <param name="Sections">Each a title and lines of formulas. An empty one is left out.</param>
internal sealed record Description(IReadOnlyList<string> Summary, IReadOnlyList<(string Title, IReadOnlyList<string> Lines)> Sections);

/// <summary>A reset from estimates learned earlier: check them, reset, store them in the readouts' θ̂ and λ̂, then set these.</summary>
/// <param name="ThetaSet">Θ, where it is not just a box.</param>
/// <param name="Overrides">Scalar state, and constants for it.</param>
internal sealed record Restart(
    IReadOnlyList<Bounds> Theta, IReadOnlyList<Bounds> Lambda, LibraryObject? ThetaSet, IReadOnlyList<(Variable Target, Op Value)> Overrides);

/// <summary>The state behind the read-only members of every controller.</summary>
/// <param name="LastState">NaN before the first step.</param>
internal sealed record Readouts(
    Estimate Theta, Estimate Lambda, Variable LastState, Variable ReferenceState, Variable Reference, Op ErrorNorm, Op Caution)
{
    /// <summary>Members that only some controllers have.</summary>
    public IReadOnlyList<Readout> Others { get; init; } = [];
}

/// <summary>Structs of one shape: an estimate, and the corners of the box around its set.</summary>
internal sealed record Estimate(Variable Value, Variable Low, Variable High);

/// <param name="Value">A value computed from state, or a struct or an array of numbers in state.</param>
internal sealed record Readout(string Name, string Summary, Argument Value);
