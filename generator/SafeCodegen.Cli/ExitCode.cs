namespace SafeCodegen.Cli;

internal enum ExitCode
{
    Fine = 0,

    /// <summary>An error in the spec, a run that cannot be made, or one that crossed a barrier or a range.</summary>
    Failed = 1,

    WrongCall = 2,
}
