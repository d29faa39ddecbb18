using System.CommandLine;
using System.Globalization;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

internal sealed class StressCommand : RunCommand
{
    private const int MostThreads = 1024;

    private readonly Option<long> _runs = new("--runs")
    {
        Description = "The number of true plants",
        HelpName = "N",
        CustomParser = WholeNumber.AtLeast(1),
        DefaultValueFactory = _ => new CampaignOptions().Runs,
    };

    private readonly NamedValuesOption _spread =
        new("--spread", "Vary the start by up to this much: 0.2, or x=0.5,vx=0.1", areSizes: true);
    private readonly Option<string> _shard =
        new("--shard") { Description = "Run only part I of N, counted from 1", HelpName = "I/N" };
    private readonly Option<long> _threads = new("--threads")
    {
        Description = "Use fewer than all cores",
        HelpName = "N",
        CustomParser = WholeNumber.AtLeast(1),
    };

    public StressCommand(Terminal terminal)
        : base("stress", "Run the scenario over many true plants", terminal)
    {
        Add(_runs);
        Add(_spread);
        Add(_shard);
        Add(_threads);
    }

    protected override ExitCode Run(ParseResult call, string path, bool asJson)
    {
        var part = Part(call);
        var compiled = Load(call, path);
        var (controller, scenario) = (compiled.CreateController(), compiled.CreateScenario());
        var options = ReadOptions(call, part, controller.Info);
        using var report = new ReportFiles(call);
        var trace = report.AreWanted ? new CampaignTrace(controller, scenario, options.ShardCount) : null;
        var result = RunCampaign(compiled, options, trace);

        // Made again, for its advice and its curves.
        var worst = new ScenarioRun(compiled, result.Worst!.Options);
        var traced = trace is null ? null : TracedRun.Make(worst);
        string[] unknowns = [.. scenario.Unknowns.Select(unknown => unknown.Name)];
        var replay = ShellWords.Call(
        [
            "simulate", path, .. Repeat(call, worst),
            .. NamedValuesOption.Write("--truth", unknowns, worst.Options.Truth),
            .. NamedValuesOption.Write("--start", worst.Info.States, worst.Options.Start),
        ]);
        var summary = new CampaignSummary(traced?.Summary ?? worst.Simulate(), unknowns, options, result, replay);
        if (traced is not null) report.Write(Report.OfCampaign(summary, trace!, traced));
        if (asJson) Terminal.Json(summary.ToJson());
        else summary.Print(Terminal);
        return result.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }

    /// <summary>Which runs to make.</summary>
    private CampaignOptions Part(ParseResult call)
    {
        var (shard, shardCount) = Shard(call.GetValue(_shard) ?? "1/1");
        var part = new CampaignOptions { Runs = call.GetValue(_runs), Shard = shard, ShardCount = shardCount };
        return part.RunsInShard > 0 ? part : throw ToolException.WrongCall(
            $"--shard: part {Figures.Whole(shard)} of {Figures.Count(part.Runs, "run")} is empty. "
            + "Give at least as many runs as shards.");
    }

    private CampaignOptions ReadOptions(ParseResult call, CampaignOptions part, ControllerInfo info)
    {
        var shared = SharedOptions(call, info);
        return part with
        {
            Seed = shared.Seed,
            Noise = shared.Noise,
            Hostile = shared.Hostile,
            StartSpread = _spread.Read(call, info.States),
            Threads = call.GetValue(_threads) is > 0 and < MostThreads and var threads
                ? (int)threads
                : Environment.ProcessorCount,
        };
    }

    private CampaignResult RunCampaign(CompiledSpec compiled, CampaignOptions options, CampaignTrace? trace) =>
        Terminal.WithProgress("Running", options.RunsInShard, advance =>
        {
            var watched = options with
            {
                OnSample = trace is null ? null : trace.Add,
                OnRun = run =>
                {
                    trace?.Add(run);
                    advance();
                },
            };
            return Simulate(() => Campaign.Run(compiled.CreateController, compiled.CreateScenario, watched));
        });

    private static (int Shard, int Count) Shard(string text)
    {
        return Array.ConvertAll(text.Split('/'), NumberOrZero) is [> 0 and var shard, var count] && shard <= count
            ? (shard, count)
            : throw ToolException.WrongCall($"--shard: '{text}' is not I/N with I from 1 to N, such as 2/4.");

        static int NumberOrZero(string part) =>
            int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
    }
}
