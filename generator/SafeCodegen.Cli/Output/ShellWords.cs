namespace SafeCodegen.Cli.Output;

internal static class ShellWords
{
    /// <summary>A command line that a shell splits into the tool's name and these arguments again.</summary>
    public static string Call(params string[] arguments) => $"safecodegen {string.Join(' ', arguments.Select(Quote))}";

    public static string Quote(string word) =>
        word.Length > 0 && word.All(IsPlain) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static bool IsPlain(char letter) =>
        char.IsLetterOrDigit(letter) || "_-+=.,/:".Contains(letter, StringComparison.Ordinal);
}
