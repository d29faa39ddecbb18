namespace SafeCodegen.Cli;

internal enum ExitCode
{
    Fine = 0,

    /// <summary>An error in the spec, or a run that left the safe set.</summary>
    Failed = 1,

    WrongCall = 2,
}
