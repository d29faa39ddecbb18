using System.Runtime.ExceptionServices;
using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// Runs a scenario over many true plants: the corners of the unknowns' ranges first, then uniform draws.
/// </summary>
public static class Campaign
{
    /// <summary>
    /// Each run gets a controller and a scenario of its own, on any thread. A run that diverges counts as a violation.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An option is out of range or has the wrong length, or no start within the spread is safe.
    /// </exception>
    public static CampaignResult Run(
        Func<ISafeController> createController, Func<IScenario> createScenario, CampaignOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Runs);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Shard);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Shard, options.ShardCount);
        var campaign = new CampaignResult();
        try
        {
            var parallel =
                new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
            Parallel.For(0, options.RunsInShard, parallel, position =>
            {
                var index = (position * options.ShardCount) + options.Shard - 1;
                var (controller, scenario) = (createController(), createScenario());
                var drawn = new RunDraw(controller, scenario, options, index).Draw();
                var result =
                    Simulator.Run(controller, scenario, drawn with { OnSample = options.OnSample }, cancellation);
                var run = new CampaignRun(index, drawn, result);
                lock (campaign)
                {
                    campaign.Add(run);
                    options.OnRun?.Invoke(run);
                }
            });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return campaign;
    }
}
