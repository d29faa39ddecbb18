using System.Diagnostics;

namespace SafeCodegen.C.Tests;

/// <summary>A temporary folder in which to run compilers.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>The warnings that generated C promises to be free of.</summary>
    public const string Strict =
        "-std=c99 -pedantic -Wall -Wextra -Wshadow -Wdouble-promotion -Wfloat-conversion -Wvla -Wstrict-prototypes -Werror";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safecodegen-c-");

    public string PathOf(string file) => Path.Combine(_folder.FullName, file);

    public void Write(IEnumerable<(string Name, string Text)> files)
    {
        foreach (var (name, text) in files) File.WriteAllText(PathOf(name), text);
    }

    /// <summary>Returns what the command printed, and fails the test with it unless the command succeeds.</summary>
    public string Run(string command)
    {
        var (exitCode, output) = Try(command);
        Assert.True(exitCode == 0, $"{command}\n{output}");
        return output;
    }

    public (int ExitCode, string Output) Try(string command)
    {
        var start = new ProcessStartInfo("bash", ["-c", $"exec 2>&1; {command}"])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
