namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule UnusedSetting = new("SAFE140", Severity.Warning, "The method does not use a setting");
    public static readonly Rule NothingToKeep = new("SAFE141", Severity.Error,
        "No barrier is left for the inputs to keep");
    public static readonly Rule CannotHold = new("SAFE142", Severity.Warning,
        "No input can hold the boundary at some state");
    public static readonly Rule CannotHoldNote = new("SAFE143", Severity.Note,
        "The limits cannot hold the boundary at some state");
    public static readonly Rule GuardCannotProve = new("SAFE144", Severity.Warning,
        "The guard cannot prove a step even deep in the safe set");
    public static readonly Rule GuardLeftOut = new("SAFE145", Severity.Note,
        "The default guard is left out, as it could prove nothing");
}
