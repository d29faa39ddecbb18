using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Output;

/// <summary>One flag of a step's status in words.</summary>
/// <param name="OfStep">Follows "a step" or a count of steps.</param>
/// <param name="Doubt">Follows "no barrier was crossed, but". Null for a flag that casts no doubt.</param>
internal sealed record StatusWords(StepStatus Flag, string OfStep, string? Doubt)
{
    /// <summary>In the order of their weight in a verdict.</summary>
    public static IReadOnlyList<StatusWords> All { get; } =
    [
        new(StepStatus.Modified, "with the nominal command modified", null),
        new(StepStatus.Saturated, "at an input limit", null),
        new(StepStatus.Backup, "that followed the backup", null),
        new(StepStatus.NotFinite, "with a value that was not finite",
            "some steps met a NaN or an infinity and only repeated their input"),
        new(StepStatus.Unproved, "that the guard could not prove", "the guard could not prove some steps"),
        new(StepStatus.Infeasible, "with no safe input", "at some steps no input met the safety constraint"),
        new(StepStatus.OutsideSafeSet, "outside the safe set",
            "some steps were outside the safe set, which also limits the speed of approach, "
                + "so a longer run might cross one"),
        new(StepStatus.AssumptionBroken, "with an assumption of the proof broken",
            "at some steps an assumption of the proof was broken"),
        new(StepStatus.ParameterOutOfRange, "with a parameter out of range",
            "at some steps a parameter was outside its range"),
        new(StepStatus.IdentificationConflict, "where SMID contradicted its sets",
            "at some steps SMID's measurements contradicted its sets"),
    ];
}
