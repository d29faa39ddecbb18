using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Packages;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Cli.Commands;

/// <summary>The options of <c>generate</c> that are for an FMU alone.</summary>
internal sealed class FmuOptions
{
    private readonly Option<string> _version =
        new("--fmi") { Description = "The FMU's version of FMI; 2 unless given" };

    private readonly Option<string> _compiler = new("--cc")
    {
        Description = "Builds the FMU's binary, in place of CC or the compiler on the path; 'none' for sources alone",
        HelpName = "PROGRAM",
    };

    private readonly Option<bool> _parametersAsInputs = new("--parameters-as-inputs")
    {
        Description = "Make the FMU's parameters and table rows inputs, so that signals can drive them",
    };

    public FmuOptions(Command command)
    {
        _version.AcceptOnlyFromAmong("2", "3");
        foreach (var option in All) command.Add(option);
    }

    private Option[] All => [_version, _compiler, _parametersAsInputs];

    public void RequireNone(ParseResult call)
    {
        if (All.FirstOrDefault(option => call.GetResult(option) is { Implicit: false }) is { } given)
            throw ToolException.WrongCall($"{given.Name} is for an FMU. Add --language fmu.");
    }

    public CompileOptions AddTo(CompileOptions options, ParseResult call) => options with
    {
        Packaging = VersionIn(call) == 2 ? Packaging.Fmu2 : Packaging.Fmu3,
        ParametersAreInputs = call.GetValue(_parametersAsInputs),
    };

    /// <summary>The bytes of the FMU, with a binary where one can be built.</summary>
    public byte[] Pack(ParseResult call, IReadOnlyList<GeneratedFile> files, Terminal terminal)
    {
        if (CCompiler.Find(call.GetValue(_compiler)) is { } compiler)
            return FmuArchive.Of(files, FmuBinary.Build(compiler, files, files[0].TypeName, VersionIn(call)));
        if (call.GetValue(_compiler) is null)
        {
            terminal.Error.WriteLine("No C compiler was found, so the FMU has sources and no binary, and most tools "
                + "cannot run it. Install GCC or clang, or name one with --cc.");
        }

        return FmuArchive.Of(files, null);
    }

    private int VersionIn(ParseResult call) => call.GetValue(_version) == "3" ? 3 : 2;
}
