using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Commands;

internal sealed class InitCommand : Command
{
    private const string Extension = ".safe.yaml";

    public InitCommand(Terminal terminal)
        : base("init", "Write a short commented spec for a guarded controller")
    {
        var name = new Argument<string>("NAME")
        {
            Description = "Such as Cart: gives Cart.safe.yaml and the class CartController",
        };
        var backup = new Option<bool>("--backup") { Description = "Start from a spec with a backup law and a delay" };
        Add(name);
        Add(backup);
        SetAction(call => Run(call.GetRequiredValue(name), call.GetValue(backup), terminal));
    }

    private static void Run(string name, bool hasBackup, Terminal terminal)
    {
        var path = name.EndsWith(Extension, StringComparison.Ordinal) ? name : name + Extension;
        var words =
            Path.GetFileName(path)[..^Extension.Length].Split(['-', ' ', '.'], StringSplitOptions.RemoveEmptyEntries);
        var typeName = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        var spec = hasBackup ? SpecTemplates.WithBackup(typeName) : SpecTemplates.WithChains(typeName);
        var faults = new DiagnosticBag();
        SpecReader.Read(spec, faults);
        if (faults.HasErrors || !typeName.All(letter => char.IsLetterOrDigit(letter) || letter == '_'))
        {
            throw ToolException.WrongCall(
                $"'{name}' cannot name a class. Use letters, digits, '-' and '_', and begin with a letter.");
        }

        if (Path.Exists(path)) throw ToolException.WrongCall($"'{path}' exists already, and was left as it is.");

        // The specs in a folder share one schema.
        var schema = Path.Combine(Path.GetDirectoryName(path)!, SpecTemplates.SchemaFile);
        (string Path, string Text)[] files = Path.Exists(schema)
            ? [(path, spec)]
            : [(path, spec), (schema, SpecSchema.Json)];
        WholeFile.WriteAll(files, overwrite: false);
        foreach (var file in files) terminal.Out.WriteLine($"Wrote {file.Path}");
        terminal.Out.WriteLine($"Next: {ShellWords.Call("check", path)}");
        terminal.Out.WriteLine($"      {ShellWords.Call("simulate", path, "--report", "report.html")}");
    }
}
