using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli;

/// <summary>Compiles the spec that the user named.</summary>
internal static class SpecFile
{
    // The most that a spec can take in any encoding. This keeps a huge or endless file out of memory.
    private const int MostBytes = 4 * (SpecLimits.FileCharacters + 1);

    /// <summary>
    /// Prints errors and warnings, and ends the command if there is an error: the result has a design.
    /// </summary>
    public static CompileResult Compile(string path, CompileOptions options, Terminal terminal)
    {
        var result = ToolException.Guard("read", path, () => Read(path)) is { } bytes
            ? SpecCompiler.Compile(SpecText.Decode(bytes), options)
            : new([new(Rules.LimitExceeded, SourceSpan.FileStart,
                $"The file has more than {Figures.Whole(SpecLimits.FileCharacters)} characters.")], null, []);
        foreach (var diagnostic in result.Diagnostics.Where(diagnostic => diagnostic.Rule.Severity != Severity.Note))
            terminal.Error.WriteLine(diagnostic.Format(path));
        var errors = result.Diagnostics.Count(diagnostic => diagnostic.Rule.Severity == Severity.Error);
        return result.Design is null
            ? throw new ToolException(ExitCode.Failed, $"The spec has {Figures.Count(errors, "error")}.")
            : result;
    }

    /// <summary>The same, for a command that runs the scenario.</summary>
    public static CompileResult CompileWithScenario(string path, CompileOptions options, Terminal terminal)
    {
        var result = Compile(path, options with { WithScenario = true }, terminal);
        return result.Design!.Spec.Scenario is null
            ? throw new ToolException(ExitCode.Failed,
                $"'{path}' has nothing to run. "
                + "Add a 'scenario' section with a 'duration', the 'truth', and a 'track' or a 'nominal'.")
            : result;
    }

    // A pipe or a device has no length to ask for, so this counts what it reads.
    private static byte[]? Read(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        var bytes = reader.ReadBytes(MostBytes + 1);
        return bytes.Length > MostBytes ? null : bytes;
    }
}
