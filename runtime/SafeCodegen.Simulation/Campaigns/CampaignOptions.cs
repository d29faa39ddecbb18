namespace SafeCodegen.Simulation;

/// <summary>What a campaign runs. Run number i is the same whatever the number of runs, shards or threads.</summary>
public sealed record CampaignOptions
{
    /// <summary>The number of runs in all shards together.</summary>
    public long Runs { get; init; } = 100;

    /// <summary>Decides every plant and start, and all that is random in a run.</summary>
    public long Seed { get; init; }

    /// <summary>For each state, the standard deviation of the Gaussian noise on its measurement.</summary>
    public IReadOnlyList<double>? Noise { get; init; }

    /// <summary>
    /// For each state, how far to either side of the scenario's start a run may begin. A start outside the safe set is
    /// drawn again.
    /// </summary>
    public IReadOnlyList<double>? StartSpread { get; init; }

    /// <summary>Whether every run is <see cref="SimulationOptions.Hostile"/>.</summary>
    public bool Hostile { get; init; }

    /// <summary>Which of <see cref="ShardCount"/> equal parts to run, counted from 1.</summary>
    public int Shard { get; init; } = 1;

    /// <summary>The number of parts that share the runs, on as many machines.</summary>
    public int ShardCount { get; init; } = 1;

    /// <summary>The most runs at a time.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Is given each run as it ends: one at a time, in no fixed order.</summary>
    public Action<CampaignRun>? OnRun { get; init; }

    /// <summary>Is given every sample of every run, on several threads at once.</summary>
    public Action<Sample>? OnSample { get; init; }

    /// <summary>The number of runs that fall to this shard.</summary>
    public long RunsInShard => (Runs / ShardCount) + (Shard <= Runs % ShardCount ? 1 : 0);
}
