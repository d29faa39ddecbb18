using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Commands;

internal sealed class InitCommand : Command
{
    private const string Extension = ".safe.yaml";
    private const string SchemaFile = "safecodegen.schema.json";

    public InitCommand(Terminal terminal)
        : base("init", "Write a short commented spec for a guarded controller")
    {
        var name = new Argument<string>("NAME")
        {
            Description = "Such as Cart: gives Cart.safe.yaml and the class CartController",
        };
        Add(name);
        SetAction(call => Run(call.GetRequiredValue(name), terminal));
    }

    private static void Run(string name, Terminal terminal)
    {
        var path = name.EndsWith(Extension, StringComparison.Ordinal) ? name : name + Extension;
        var words =
            Path.GetFileName(path)[..^Extension.Length].Split(['-', ' ', '.'], StringSplitOptions.RemoveEmptyEntries);
        var typeName = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        var (spec, faults) = (Template(typeName), new DiagnosticBag());
        SpecReader.Read(spec, faults);
        if (faults.HasErrors || !typeName.All(letter => char.IsLetterOrDigit(letter) || letter == '_'))
        {
            throw ToolException.WrongCall(
                $"'{name}' cannot name a class. Use letters, digits, '-' and '_', and begin with a letter.");
        }

        if (Path.Exists(path)) throw ToolException.WrongCall($"'{path}' exists already, and was left as it is.");

        // The specs in a folder share one schema.
        var schema = Path.Combine(Path.GetDirectoryName(path)!, SchemaFile);
        (string Path, string Text)[] files = Path.Exists(schema)
            ? [(path, spec)]
            : [(path, spec), (schema, SpecSchema.Json)];
        WholeFile.WriteAll(files, overwrite: false);
        foreach (var file in files) terminal.Out.WriteLine($"Wrote {file.Path}");
        terminal.Out.WriteLine($"Next: {ShellWords.Call("check", path)}");
        terminal.Out.WriteLine($"      {ShellWords.Call("simulate", path, "--report", "report.html")}");
    }

    private static string Template(string name) => $$"""
        # yaml-language-server: $schema={{SchemaFile}}
        # A cart of unknown mass and friction is told to drive through a wall. Put your own plant in its place.
        # The build adds the guard, which proves each sample safe for every plant that these lines allow.
        version: 2
        name: {{name}}
        sample_time: 0.01  # seconds between steps

        states:  # what you measure: the range to keep it in, and the most that its sensor can be off
          x: {range: [-10, 10], error: 0.001}
          v: {range: [-3, 3], error: 0.005}

        inputs:  # what you command, and its limits
          force: [-30, 30]

        unknowns:  # constants, of which the controller is told only the range and a guess
          mass: {range: [1, 3], guess: 2}
          friction: {range: [0, 1], guess: 0.5}

        disturbances:  # may change at any moment, within the range
          push: [-0.5, 0.5]

        dynamics:  # the derivative of each state; an input may be multiplied by anything but an input
          x: v
          v: (force + push - friction*v) / mass

        barriers:  # what must always hold
          wall:
            keep: x <= 2

        scenario:  # only for simulate, compare and stress
          duration: 20
          start: {x: 0}
          truth: {mass: 2.6, friction: 0.2}
          track:  # or filter a control law of your own, with nominal: {force: 20*(3 - x) - 10*v}
            x: 3*sin(t/3)

        """.ReplaceLineEndings("\n");
}
