using System.CommandLine;
using SafeCodegen.Cli.Commands;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;

namespace SafeCodegen.Cli.Check;

internal sealed class CheckCommand(Terminal terminal) : SpecCommand("check", "Report the design: chains, gains, bounds and the theorems' conditions", terminal)
{
    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var result = SpecFile.Compile(path, new CompileOptions { FullEvidence = true }, Terminal);
        if (asJson) Terminal.Json(CheckJson.Of(result.Design!, result.Diagnostics));
        else new CheckReport(result.Design!, Terminal).Write(result.Diagnostics);
        return ExitCode.Fine;
    }
}
