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
        ReportFiles.AddOptions(this);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var compiled = Load(call, path);
        var (controller, scenario) = (compiled.CreateController(), compiled.CreateScenario());
        var options = new SimulationOptions
        {
            Truth = _truth.Read(call, scenario.Unknowns.Select(unknown => unknown.Name), scenario.Unknowns.Select(unknown => unknown.Truth)),
            Start = _start.Read(call, controller.Info.States, scenario.Start),
            Noise = Noise(call, controller.Info),
            Seed = Seed(call),
        };
        using var csvFile = WholeFile.ForResults(call.GetValue(_csv));
        using var report = new ReportFiles(call);
        var csv = csvFile is null ? null : new SampleCsv(csvFile, controller.Info, scenario.TrackedStates);
        var trace = report.AreWanted ? new RunTrace(controller, scenario, options.Truth) : null;
        if (csv is not null) options = options with { OnSample = csv.Write };
        if (trace is not null) options = options with { OnSample = options.OnSample + trace.Add };

        var result = Simulate(() => Simulator.Run(controller, scenario, options));
        var run = new RunSummary(controller.Info, result) { Advice = new RunAdvice(compiled.Design, result).Text };
        csvFile?.Commit();
        if (trace is not null) report.Write(Report.OfRun(new(run, trace)));
        if (asJson)
        {
            Terminal.Json(run.ToJson());
        }
        else
        {
            Terminal.Paragraph($"{controller.Info.Name} under {run.Method}: {run.Verdict}");
            Terminal.Facts(run.Facts());
        }

        return run.Result.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }
}
