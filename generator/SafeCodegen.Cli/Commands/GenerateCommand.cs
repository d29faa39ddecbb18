using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.CSharp;
using SafeCodegen.Cli.Output;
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
        new("--language") { Description = "c writes one header and one source file of C99" };

    private readonly Option<string> _precision =
        new("--precision") { Description = "The number type of the C; double unless given" };

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write the same C# that the build emits, or the same controller in C", terminal)
    {
        Add(_out);
        Add(_namespace);
        Add(_scenario);
        Add(_language.AcceptOnlyFromAmong("csharp", "c"));
        Add(_precision.AcceptOnlyFromAmong("double", "float"));
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var options = call.GetValue(_language) == "c" ? OptionsForC(call) : OptionsForCSharp(call);
        var result = SpecFile.Compile(path, options, Terminal);

        // Other notes are for `check` to show. This one says that a file is missing.
        foreach (var note in result.Diagnostics.Where(found => found.Rule == Rules.FleetLeftOutOfC))
            Terminal.Error.WriteLine(note.Format(path));

        var folder = call.GetRequiredValue(_out);
        var files = result.Files.Select(file => (Path: Path.Combine(folder, file.FileName), file.Text)).ToList();
        NamedFiles.RequireFree(call, files.Select(file => file.Path));
        WholeFile.WriteAll(files);
        if (asJson)
            Terminal.Json(new JsonObject { ["files"] = new JsonArray([.. files.Select(file => (JsonNode)file.Path)]) });
        else
            files.ForEach(file => Terminal.Out.WriteLine($"Wrote {file.Path}"));
        return ExitCode.Fine;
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
