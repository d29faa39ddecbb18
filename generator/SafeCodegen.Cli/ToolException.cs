namespace SafeCodegen.Cli;

/// <summary>Ends a command with one line for the user, and no stack trace.</summary>
internal sealed class ToolException(ExitCode exitCode, string message) : Exception(message)
{
    public ExitCode ExitCode { get; } = exitCode;

    public static ToolException WrongCall(string message) => new(ExitCode.WrongCall, message);

    /// <summary>Runs an action on a file that the user named, who can mend what goes wrong with it.</summary>
    public static T Guard<T>(string verb, string path, Func<T> action)
    {
        try
        {
            return Directory.Exists(path) ? throw WrongCall($"Cannot {verb} '{path}': it is a folder.") : action();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var reason = fault switch
            {
                FileNotFoundException => "there is no such file.",
                DirectoryNotFoundException => "there is no such folder.",
                UnauthorizedAccessException => "permission is denied.",
                ArgumentException => "that is not a path.",
                _ => fault.Message,
            };
            throw WrongCall($"Cannot {verb} '{path}': {reason}");
        }
    }
}
