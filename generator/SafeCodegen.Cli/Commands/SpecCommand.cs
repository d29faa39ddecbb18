using System.CommandLine;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli.Commands;

/// <summary>A command that takes a spec, and reports as text or as JSON.</summary>
internal abstract class SpecCommand : Command
{
    private readonly Argument<string> _spec = new("SPEC") { Description = "A *.safe.yaml file" };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };

    protected SpecCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        Add(_spec);
        Add(_json);
        SetAction(call => (int)Run(call, call.GetRequiredValue(_spec), call.GetValue(_json)));
    }

    protected Terminal Terminal { get; }

    protected abstract ExitCode Run(ParseResult call, string path, bool asJson);
}
