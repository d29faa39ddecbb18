using System.CommandLine;
using System.Globalization;
using SafeCodegen.Cli.Output;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Commands;

internal sealed class StressCommand : RunCommand
{
    private readonly Option<long> _runs = new("--runs")
    {
        Description = "The number of true plants",
        HelpName = "N",
        CustomParser = WholeNumber.AtLeast(1),
        DefaultValueFactory = _ => new CampaignOptions().Runs,
    };

    private readonly NamedValuesOption _spread = new("--spread", "Vary the start by up to this much: 0.2, or x=0.5,vx=0.1", areSizes: true);
    private readonly Option<string> _shard = new("--shard") { Description = "Run only part I of N, counted from 1", HelpName = "I/N" };
    private readonly Option<long> _threads = new("--threads") { Description = "Use fewer than all cores", HelpName = "N", CustomParser = WholeNumber.AtLeast(1) };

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
        var (shard, shardCount) = Shard(call.GetValue(_shard) ?? "1/1");
        var compiled = Load(call, path);
        var info = compiled.CreateController().Info;
        var options = new CampaignOptions
        {
            Runs = call.GetValue(_runs),
            Seed = Seed(call),
            Noise = Noise(call, info),
            StartSpread = _spread.Read(call, info.States),
            Shard = shard,
            ShardCount = shardCount,
            Threads = call.GetValue(_threads) is > 0 and < 1024 and var threads ? (int)threads : Environment.ProcessorCount,
        };
        var result = Terminal.WithProgress("Running", options.RunsInShard, advance =>
            Simulate(() => Campaign.Run(compiled.CreateController, compiled.CreateScenario, options with { OnRun = _ => advance() })));

        string[] unknowns = [.. compiled.CreateScenario().Unknowns.Select(unknown => unknown.Name)];
        var summary = new CampaignSummary(info, unknowns, options, result, run => ShellWords.Join(
        [
            "safecodegen", "simulate", path, .. Repeat(call, run.Seed),
            .. NamedValuesOption.Write("--truth", unknowns, run.Truth), .. NamedValuesOption.Write("--start", info.States, run.Start),
        ]));
        if (asJson) Terminal.Json(summary.ToJson());
        else summary.Print(Terminal);
        return result.IsSafe ? ExitCode.Fine : ExitCode.Failed;
    }

    private static (int Shard, int Count) Shard(string text) =>
        text.Split('/').Select(part => int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0).ToArray()
            is [> 0 and var shard, var count] && shard <= count
            ? (shard, count)
            : throw ToolException.WrongCall($"--shard: '{text}' is not I/N with I from 1 to N, such as 2/4.");
}
