using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Compiler;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

internal sealed class SimulateCommand(Terminal terminal) : SpecCommand("simulate", "Run the spec's scenario through the generated code", terminal)
{
    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var compiled = CompiledSpec.Load(SpecFile.CompileWithScenario(path, new CompileOptions(), Terminal));
        var result = Simulator.Run(compiled.CreateController(), compiled.CreateScenario());
        Terminal.Facts([("Least margin", Figures.Short(result.MinMargin)), ("Jitter", Figures.Short(result.Variation))]);
        return result.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }
}
