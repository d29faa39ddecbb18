using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.CSharp;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Commands;

internal sealed class GenerateCommand : SpecCommand
{
    private readonly Option<string> _out = new("--out") { Description = "The folder to write to", HelpName = "DIR", Required = true };
    private readonly Option<string> _namespace = new("--namespace") { Description = "For a spec that names none; the build uses the project's", HelpName = "NAME" };
    private readonly Option<bool> _scenario = new("--scenario") { Description = "Also write the scenario class, for SafeCodegen.Simulation" };

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write the same C# that the build emits", terminal)
    {
        Add(_out);
        Add(_namespace);
        Add(_scenario);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var (folder, rootNamespace) = (call.GetRequiredValue(_out), call.GetValue(_namespace));
        if (rootNamespace?.Split('.').All(SyntaxFacts.IsValidIdentifier) == false)
            throw ToolException.WrongCall($"--namespace: '{rootNamespace}' is not a C# namespace.");
        var result = SpecFile.Compile(path, new CompileOptions { RootNamespace = rootNamespace, WithScenario = call.GetValue(_scenario) }, Terminal);
        var files = result.Files.Select(file => (Path: Path.Combine(folder, file.FileName), file.Text)).ToList();
        WholeFile.WriteAll(files);
        if (asJson) Terminal.Json(new JsonObject { ["files"] = new JsonArray([.. files.Select(file => (JsonNode)file.Path)]) });
        else files.ForEach(file => Terminal.Out.WriteLine($"Wrote {file.Path}"));
        return ExitCode.Fine;
    }
}
