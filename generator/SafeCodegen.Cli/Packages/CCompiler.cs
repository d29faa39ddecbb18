using System.ComponentModel;
using System.Diagnostics;

namespace SafeCodegen.Cli.Packages;

/// <summary>GCC, clang, or another compiler that takes their options.</summary>
/// <param name="command">The program, and any first arguments.</param>
internal sealed class CCompiler(string[] command)
{
    private static readonly string[] Usual = ["cc", "gcc", "clang"];

    /// <summary>The one that is named, or that CC names, or the first on the path. Null where there is none.</summary>
    public static CCompiler? Find(string? named)
    {
        named ??= Environment.GetEnvironmentVariable("CC");
        if (named == "none") return null;
        if (string.IsNullOrWhiteSpace(named)) return Usual.FirstOrDefault(IsOnPath) is { } found ? new([found]) : null;

        // It is run in another folder.
        var words = File.Exists(named) ? [named] : named.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new([File.Exists(words[0]) ? Path.GetFullPath(words[0]) : words[0], .. words.Skip(1)]);
    }

    /// <summary>Returns its output, and ends the command where it fails.</summary>
    public string Run(string folder, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1).Concat(arguments))
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var process = Process.Start(start)!;
            var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new ToolException(ExitCode.Failed, $"'{command[0]}' could not build the FMU's binary. "
                    + $"Name GCC or clang with --cc, or give --cc none.\n{errors.Result}".TrimEnd());
        }
        catch (Win32Exception)
        {
            throw ToolException.WrongCall($"Cannot run the C compiler '{command[0]}'. Name another with --cc.");
        }
    }

    private static bool IsOnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder =>
            File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? program + ".exe" : program)));
}
