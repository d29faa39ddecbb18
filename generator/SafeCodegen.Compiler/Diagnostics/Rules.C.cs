namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule NumberDoesNotFitFloat = new("SAFE135", Severity.Error, "A number does not fit a float");
    public static readonly Rule FloatTooCoarse = new("SAFE136", Severity.Warning,
        "A float is too coarse for one of the spec's scales");
    public static readonly Rule FleetLeftOutOfC = new("SAFE137", Severity.Note, "C has no fleet");
}
