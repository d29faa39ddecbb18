using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using SafeCodegen.Cli.Check;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Replay;
using SafeCodegen.Cli.Spheres;
using SafeCodegen.Cli.Upgrade;

namespace SafeCodegen.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a line and an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand("Generates, checks and simulates safe adaptive controllers from *.safe.yaml specs.")
        {
            new InitCommand(terminal),
            new GenerateCommand(terminal),
            new CheckCommand(terminal),
            new SimulateCommand(terminal),
            new CompareCommand(terminal),
            new StressCommand(terminal),
            new ReplayCommand(terminal),
            new UpgradeCommand(terminal),
            new SpheresCommand(terminal),
        };
        var call = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (call.Errors.Count > 0 && arguments.Length > 0)
                throw ToolException.WrongCall($"{Mistake(call)} See '{HelpFor(call)}'.");
            var exitCode = call.Invoke(
                new() { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            return arguments.Length > 0 ? exitCode : (int)ExitCode.WrongCall;
        }
        catch (Exception fault)
        {
            // Only a fault of the tool's own comes with its stack, for the bug report.
            if (fault is not ToolException) terminal.Error.WriteLine(fault);
            var failure = fault as ToolException
                ?? new(ExitCode.Failed, "SafeCodegen itself failed. Please report this, with the spec.");
            terminal.Error.WriteLine($"safecodegen: {failure.Message.ReplaceLineEndings(" ")}");
            if (arguments.Contains("--json")) TryReport(failure, terminal);
            return (int)failure.ExitCode;
        }
    }

    private static void TryReport(ToolException failure, Terminal terminal)
    {
        try
        {
            terminal.Json(new JsonObject { ["error"] = failure.Message });
        }
        catch (ToolException)
        {
            // Standard output itself has failed, and standard error has had the line.
        }
    }

    // One slip can give several errors, and the parser takes a misspelt option for the spec, so this picks the cause.
    private static string Mistake(ParseResult call)
    {
        var unknown = call.Tokens.FirstOrDefault(token =>
            token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value;
        if ((unknown ?? (call.UnmatchedTokens is [var first, ..] ? first : null)) is { } word)
            return $"'{word}' is not understood here.";
        return call.Errors[0].SymbolResult is ArgumentResult { Parent: CommandResult } missing
            ? $"{missing.Argument.Name} is missing."
            : call.Errors[0].Message;
    }

    private static string HelpFor(ParseResult call) =>
        call.CommandResult.Command is RootCommand
            ? "safecodegen --help"
            : $"safecodegen {call.CommandResult.Command.Name} --help";
}
