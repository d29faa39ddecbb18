using System.CommandLine;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

internal sealed class SimulateCommand : RunCommand
{
    private readonly NamedValuesOption _truth = new("--truth", "Unknowns in place of the scenario's: k=1,m=2");
    private readonly NamedValuesOption _start = new("--start", "States in place of the scenario's start: x=1,vx=0");
    private readonly Option<string> _csv = new("--csv") { Description = "Write every sample", HelpName = "FILE" };

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Run the spec's scenario through the generated code", terminal)
    {
        Add(_truth);
        Add(_start);
        Add(_csv);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var compiled = Load(call, path);
        var run = new ScenarioRun(compiled, ReadOptions(call, compiled));
        using var csvFile = NamedFiles.ForResults(call, _csv.Name);
        using var report = new ReportFiles(call);
        Action<Sample>? onSample = csvFile is null ? null : new SampleCsv(csvFile, run).Write;

        var traced = report.AreWanted ? Simulate(() => TracedRun.Make(run, onSample)) : null;
        var summary = traced?.Summary ?? Simulate(() => run.Simulate(onSample));
        if (traced is not null) report.Write(Report.OfRun(traced));
        csvFile?.Commit();
        if (asJson)
        {
            Terminal.Json(RunJson.Of(summary.Info, summary.Result));
        }
        else
        {
            Terminal.Paragraph($"{summary.Title}: {summary.Verdict}");
            Terminal.Facts(summary.Facts());
        }

        return summary.Result.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }

    private SimulationOptions ReadOptions(ParseResult call, CompiledSpec compiled)
    {
        var (info, scenario) = (compiled.CreateController().Info, compiled.CreateScenario());
        var unknowns = scenario.Unknowns;
        return SharedOptions(call, info) with
        {
            Truth = _truth.Read(call, unknowns.Select(each => each.Name), unknowns.Select(each => each.Truth)),
            Start = _start.Read(call, info.States, scenario.Start),
        };
    }
}
