namespace SafeCodegen.Compiler.Ir;

/// <summary>The runtime's <c>StepStatus</c>, under the same names and numbers.</summary>
[Flags]
internal enum StatusFlags
{
    Unchanged = 0,
    Modified = 1,
    Saturated = 2,
    Infeasible = 4,
    OutsideSafeSet = 8,
    AssumptionBroken = 16,
    NotFinite = 32,
    ParameterOutOfRange = 64,
    IdentificationConflict = 128,
    Unproved = 256,
    Backup = 512,
}
