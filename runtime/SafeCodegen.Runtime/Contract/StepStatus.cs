namespace SafeCodegen.Runtime;

/// <summary>
/// What a step did and found. Several flags can be set at once; <see cref="StepStatusExtensions.IsSafe"/> sums them up.
/// </summary>
[Flags]
public enum StepStatus
{
    /// <summary>The nominal input or reference was safe, and passed as it was.</summary>
    Unchanged = 0,

    /// <summary>The nominal was changed, by a safety constraint, an input limit or the guard.</summary>
    Modified = 1,

    /// <summary>An input is at one of its limits.</summary>
    Saturated = 2,

    /// <summary>No input meets the safety constraint. The one that comes closest was applied.</summary>
    Infeasible = 4,

    /// <summary>
    /// The state is outside the safe set: h̄, or a link of some barrier's chain, is negative. The controller steers
    /// back.
    /// </summary>
    OutsideSafeSet = 8,

    /// <summary>
    /// Something that the proof assumes is not so. With the guard, the measurement fits no plant of the spec; without
    /// it, the controller's own model expects the sample to cross a barrier. Under the paper's methods also: |e| is
    /// past its bound, or for EBSB past the relaxation window, or a state is outside the range that κ covers.
    /// </summary>
    AssumptionBroken = 16,

    /// <summary>
    /// A measurement, nominal or parameter, or a value computed from them, is NaN, infinite or past 1e100. The last
    /// input was repeated and nothing was learned.
    /// </summary>
    NotFinite = 32,

    /// <summary>A run-time parameter or a table's row is outside its range. It is used as given.</summary>
    ParameterOutOfRange = 64,

    /// <summary>SMID's measurements contradict the current parameter sets, which were kept.</summary>
    IdentificationConflict = 128,

    /// <summary>The guard could not prove that every barrier holds until the next sample.</summary>
    Unproved = 256,

    /// <summary>No new plan could be proved, so the step follows the last proved one. That is safe.</summary>
    Backup = 512,
}

/// <summary>Questions about a <see cref="StepStatus"/>.</summary>
public static class StepStatusExtensions
{
    /// <summary>
    /// Whether no flag is set but <see cref="StepStatus.Modified"/>, <see cref="StepStatus.Saturated"/> and
    /// <see cref="StepStatus.Backup"/>.
    /// </summary>
    public static bool IsSafe(this StepStatus status) =>
        (status & ~(StepStatus.Modified | StepStatus.Saturated | StepStatus.Backup)) == 0;
}
