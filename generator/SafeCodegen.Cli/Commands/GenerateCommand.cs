using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.CSharp;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Packages;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Cli.Commands;

internal sealed class GenerateCommand : SpecCommand
{
    private readonly Option<string> _out =
        new("--out") { Description = "The folder to write to", HelpName = "DIR", Required = true };

    private readonly Option<string> _namespace = new("--namespace")
    {
        Description = "For a spec that names none; the build uses the project's",
        HelpName = "NAME",
    };

    private readonly Option<bool> _scenario =
        new("--scenario") { Description = "Also write the scenario class, for SafeCodegen.Simulation" };

    private readonly Option<string> _language =
        new("--language") { Description = "c: C99; python: a package for pip; fmu: an FMU for co-simulation" };

    private readonly Option<string> _precision =
        new("--precision") { Description = "The number type of the C; double unless given" };

    private readonly FmuOptions _fmu;

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write the C# that the build emits, or the same controller in C, Python or an FMU", terminal)
    {
        Add(_out);
        Add(_namespace);
        Add(_scenario);
        Add(_language.AcceptOnlyFromAmong("csharp", "c", "python", "fmu"));
        Add(_precision.AcceptOnlyFromAmong("double", "float"));
        _fmu = new(this);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var language = call.GetValue(_language);
        if (language != "fmu") _fmu.RequireNone(call);
        var options = language switch
        {
            "c" => OptionsForC(call),
            "python" => OptionsForC(call) with { Packaging = Packaging.Python },
            "fmu" => _fmu.AddTo(OptionsForC(call), call),
            _ => OptionsForCSharp(call),
        };
        var result = SpecFile.Compile(path, options, Terminal);

        // Other notes are for `check` to show. This one says that a file is missing. Python has its batch.
        foreach (var note in result.Diagnostics.Where(found => found.Rule == Rules.FleetLeftOutOfC && language == "c"))
            Terminal.Error.WriteLine(note.Format(path));

        var folder = call.GetRequiredValue(_out);
        if (language == "python") PythonProject.RequireRoomIn(folder, result.Files);
        var paths = language == "fmu" ? [WriteFmu(call, folder, result.Files)] : Write(call, folder, result.Files);
        if (asJson)
        {
            Terminal.Json(new JsonObject { ["files"] = new JsonArray([.. paths.Select(file => (JsonNode)file)]) });
        }
        else if (language == "python")
        {
            // Without a separator, pip would take the folder for a name in its index.
            var project = Path.IsPathRooted(folder) || folder is "." or ".." ? folder : Path.Combine(".", folder);
            Terminal.Out.WriteLine($"Wrote the package {result.Files[0].TypeName}. "
                + $"Install it with: pip install {ShellWords.Quote(project)}");
        }
        else
        {
            paths.ForEach(file => Terminal.Out.WriteLine($"Wrote {file}"));
        }

        return ExitCode.Fine;
    }

    private static List<string> Write(ParseResult call, string folder, IEnumerable<GeneratedFile> generated)
    {
        var files = generated.Select(file => (Path: Path.Combine(folder, file.FileName), file.Text)).ToList();
        NamedFiles.RequireFree(call, files.Select(file => file.Path));
        WholeFile.WriteAll(files);
        return [.. files.Select(file => file.Path)];
    }

    private string WriteFmu(ParseResult call, string folder, IReadOnlyList<GeneratedFile> files)
    {
        var path = Path.Combine(folder, files[0].TypeName + ".fmu");
        NamedFiles.RequireFree(call, [path]);
        WholeFile.Replace(path, _fmu.Pack(call, files, Terminal));
        return path;
    }

    private CompileOptions OptionsForCSharp(ParseResult call)
    {
        var rootNamespace = call.GetValue(_namespace);
        if (rootNamespace?.Split('.').All(SyntaxFacts.IsValidIdentifier) == false)
            throw ToolException.WrongCall($"--namespace: '{rootNamespace}' is not a C# namespace.");
        if (call.GetValue(_precision) == "float")
            throw ToolException.WrongCall("--precision: C# always computes in double. Add --language c.");
        return new() { RootNamespace = rootNamespace, WithScenario = call.GetValue(_scenario) };
    }

    private CompileOptions OptionsForC(ParseResult call)
    {
        if (call.GetValue(_namespace) is not null)
            throw ToolException.WrongCall("--namespace: C has none. Its names start with the spec's name.");
        if (call.GetValue(_scenario))
            throw ToolException.WrongCall("--scenario: the scenario class exists only in C#.");
        return new() { InC = call.GetValue(_precision) == "float" ? Precision.Single : Precision.Double };
    }
}
