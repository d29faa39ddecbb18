using System.CommandLine;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Check;

internal sealed class CheckCommand(Terminal terminal)
    : SpecCommand("check", "Say what is guaranteed, what needs attention, and what was derived", terminal)
{
    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var result = SpecFile.Compile(path, new CompileOptions { FullEvidence = true }, Terminal);
        var design = SetSurvey.Complete(result);
        if (asJson) Terminal.Json(CheckJson.Of(design, result.Diagnostics));
        else new CheckReport(design, result.Diagnostics, Terminal).Write();
        return ExitCode.Fine;
    }
}
