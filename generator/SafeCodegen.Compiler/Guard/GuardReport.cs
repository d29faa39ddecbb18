using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>What a guarded controller promises.</summary>
public enum Guarantee
{
    /// <summary>Each step proves itself safe, or reports that it could not.</summary>
    EachStep,

    /// <summary>The build has proved that no step can be unproved while the state is in its ranges.</summary>
    Always,

    /// <summary>Each step that makes a plan proves every barrier for the backup's horizon.</summary>
    Horizon,
}

/// <summary>A design's guard, and what the build found out about it.</summary>
public sealed class GuardReport
{
    private readonly IReadOnlyList<Chain> _chains = [];

    internal GuardReport(GuardDesign design, Guarantee guarantee, BoundaryWitness? witness = null) =>
        (Design, Guarantee, Witness) = (design, guarantee, witness);

    internal GuardReport(SetDesign sets, IReadOnlyList<Chain> chains, BoundaryWitness? witness = null) =>
        (Sets, _chains, Guarantee, Witness) = (sets, chains, sets.Spec.Backup is null ? Guarantee.EachStep : Guarantee.Horizon, witness);

    /// <summary>Is <see cref="Guarantee.Always"/> only with full evidence, as the proof takes a while.</summary>
    public Guarantee Guarantee { get; }

    /// <summary>Where the limits cannot hold the boundary, if such a place was found.</summary>
    public BoundaryWitness? Witness { get; internal set; }

    /// <summary>Whether the scenario's start passes the guard's test. Null where there is no scenario.</summary>
    public bool? StartIsProvable { get; set; }

    /// <summary>Null where the guard works on the measurement, in intervals.</summary>
    public SetDesign? Sets { get; }

    /// <summary>Null where it works on <see cref="Sets"/>.</summary>
    internal GuardDesign? Design { get; }

    /// <summary>Adds a guard of chains to a controller.</summary>
    /// <param name="theta">Takes the middle of the observer's Θ. Null where the method keeps estimates of its own.</param>
    internal IGuard AddTo(ControllerFrame controller, Variable? theta = null) =>
        Sets is null ? new GuardStep(controller, Design!) : new SetGuard(controller, Sets, _chains, theta);
}

/// <summary>A point of the safe set's boundary at which every input within the limits lets a last link fall.</summary>
/// <param name="State">With any parameters and columns that matter.</param>
/// <param name="Plant">The unknowns and the disturbances.</param>
/// <param name="BestRate">The largest ψ' that an input gives there. It is negative.</param>
public sealed record BoundaryWitness(
    Chain Chain,
    IReadOnlyList<KeyValuePair<string, double>> State,
    IReadOnlyList<KeyValuePair<string, double>> Plant,
    double BestRate);
