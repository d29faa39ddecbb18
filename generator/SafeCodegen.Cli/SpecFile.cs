using System.CommandLine;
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
    public static CompileResult Compile(string path, CompileOptions options, Terminal terminal) =>
        Checked(path, Compile(Read(path), options, path), terminal);

    /// <summary>Compiles the bytes of a file, and prints nothing.</summary>
    /// <param name="path">Of the spec. The files that it names are looked for from its folder.</param>
    public static CompileResult Compile(byte[] bytes, CompileOptions options, string path = "") =>
        Compile(bytes, options, named => Linked(named, path));

    /// <summary>For a command that writes results, none of which may go over a file that the spec names.</summary>
    public static CompileResult Compile(ParseResult call, string path, CompileOptions options, Terminal terminal)
    {
        List<LinkedFile> linked = [];
        var result = Compile(Read(path), options, named =>
        {
            linked.Add(Linked(named, path));
            return linked[^1];
        });
        NamedFiles.RequireNoResultIn(call, linked.Select(file => file.Path));
        return Checked(path, result, terminal);
    }

    /// <inheritdoc cref="Compile(string, CompileOptions, Terminal)"/>
    public static CompileResult Checked(string path, CompileResult result, Terminal terminal)
    {
        foreach (var diagnostic in result.Diagnostics.Where(diagnostic => diagnostic.Rule.Severity != Severity.Note))
            terminal.Error.WriteLine(diagnostic.Format(path));
        var errors = result.Diagnostics.Count(diagnostic => diagnostic.Rule.Severity == Severity.Error);
        return result.Design is null
            ? throw new ToolException(ExitCode.Failed, $"The spec has {Figures.Count(errors, "error")}.")
            : result;
    }

    /// <summary>The same, for a command that runs the scenario.</summary>
    public static CompileResult CompileWithScenario(
        ParseResult call, string path, CompileOptions options, Terminal terminal)
    {
        var result = Compile(call, path, options with { WithScenario = true }, terminal);
        return result.Design!.Spec.Scenario is null
            ? throw new ToolException(ExitCode.Failed,
                $"'{path}' has nothing to run. "
                + "Add a 'scenario' section with a 'duration', the 'truth', and a 'track' or a 'nominal'.")
            : result;
    }

    /// <summary>A file that a spec names.</summary>
    public static LinkedFile Linked(string named, string specPath)
    {
        var path = Path.Combine(Path.GetDirectoryName(specPath) ?? "", named.Replace('\\', '/'));
        try
        {
            // Only a pipe or a device has no length, and reading one could wait for ever.
            return new(path, new FileInfo(path).Length == 0 ? "" : SpecText.Decode(Read(path)));
        }
        catch (Exception failure)
            when (failure is ToolException or IOException or ArgumentException or UnauthorizedAccessException)
        {
            return new(path, null, "Check that it exists. Its path starts from the spec's folder.");
        }
    }

    /// <summary>Stops just past the most that a spec can take, since a pipe has no length to ask for.</summary>
    public static byte[] Read(string path) => ToolException.Guard("read", path, () =>
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        return reader.ReadBytes(MostBytes + 1);
    });

    private static CompileResult Compile(byte[] bytes, CompileOptions options, Func<string, LinkedFile> files) =>
        bytes.Length <= MostBytes
        ? SpecCompiler.Compile(SpecText.Decode(bytes), options, files)
        : new([new(Rules.LimitExceeded, SourceSpan.FileStart,
            $"The file has more than {Figures.Whole(SpecLimits.FileCharacters)} characters.")], null, []);
}
