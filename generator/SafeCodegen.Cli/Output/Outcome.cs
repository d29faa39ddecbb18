namespace SafeCodegen.Cli.Output;

/// <summary>A verdict in one word.</summary>
internal enum Outcome
{
    Safe,

    /// <summary>Nothing was crossed, but something needs attention. The exit code is still 0.</summary>
    Doubtful,
    Unsafe,
}
