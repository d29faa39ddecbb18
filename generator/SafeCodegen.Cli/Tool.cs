using System.CommandLine;
using System.Text.Json.Nodes;
using SafeCodegen.Cli.Check;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;

namespace SafeCodegen.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a line and an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand("Generates, checks and simulates safe adaptive controllers from *.safe.yaml specs.")
        {
            new GenerateCommand(terminal),
            new CheckCommand(terminal),
            new SimulateCommand(terminal),
            new StressCommand(terminal),
        };
        var call = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (call.Errors.Count > 0 && arguments.Length > 0) throw ToolException.WrongCall($"{call.Errors[^1].Message} See '{HelpFor(call)}'.");
            var exitCode = call.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            return arguments.Length > 0 ? exitCode : (int)ExitCode.WrongCall;
        }
        catch (ToolException failure)
        {
            terminal.Error.WriteLine($"safecodegen: {failure.Message.ReplaceLineEndings(" ")}");
            if (arguments.Contains("--json")) terminal.Json(new JsonObject { ["error"] = failure.Message });
            return (int)failure.ExitCode;
        }
    }

    private static string HelpFor(ParseResult call) =>
        call.CommandResult.Command is RootCommand ? "safecodegen --help" : $"safecodegen {call.CommandResult.Command.Name} --help";
}
