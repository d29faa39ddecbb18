namespace SafeCodegen.Runtime;

/// <summary>What a step did and found. Several flags can be set at once; <see cref="StepStatusExtensions.IsSafe"/> sums them up.</summary>
[Flags]
public enum StepStatus
{
    /// <summary>The wish was safe, and passed as it was.</summary>
    Unchanged = 0,

    /// <summary>The wish was changed, by the safety constraint or by an input limit.</summary>
    Modified = 1,

    /// <summary>An input is at one of its limits.</summary>
    Saturated = 2,

    /// <summary>No input meets the safety constraint. The one that comes closest was applied.</summary>
    Infeasible = 4,

    /// <summary>The state is outside the safe set: h̄, or a link of some barrier's chain, is negative. The controller steers back.</summary>
    OutsideSafeSet = 8,

    /// <summary>
    /// Something that the proof assumes is not so: |e| is past its bound, or for EBSB past the relaxation window, or a state is outside the range
    /// that κ covers.
    /// </summary>
    AssumptionBroken = 16,

    /// <summary>A measurement, wish or parameter, or a value computed from them, is NaN or infinite. The last input was repeated and nothing was learned.</summary>
    NotFinite = 32,

    /// <summary>A run-time parameter or a table's row is outside its range. It is used as given.</summary>
    ParameterOutOfRange = 64,

    /// <summary>SMID's measurements contradict the current parameter sets, which were kept.</summary>
    IdentificationConflict = 128,

    /// <summary>The guard could not prove that every barrier holds until the next sample.</summary>
    Unproved = 256,
}

/// <summary>Questions about a <see cref="StepStatus"/>.</summary>
public static class StepStatusExtensions
{
    /// <summary>Whether the input meets the safety constraint, inside the safe set, with no assumption seen to be broken.</summary>
    public static bool IsSafe(this StepStatus status) => (status & ~(StepStatus.Modified | StepStatus.Saturated)) == 0;
}
