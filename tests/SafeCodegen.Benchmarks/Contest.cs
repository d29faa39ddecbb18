using System.Diagnostics;

namespace SafeCodegen.Benchmarks;

/// <summary>One way to run a recording.</summary>
/// <param name="Steps">How many steps of one controller a run makes.</param>
internal sealed record Entrant(Action Run, int Steps)
{
    public static Entrant Of(Recording recording, Action<Recording> run) => new(() => run(recording), recording.Count);

    /// <summary>Nanoseconds a step, over one run.</summary>
    public double Time()
    {
        var start = Stopwatch.GetTimestamp();
        Run();
        return (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency / Steps;
    }
}

/// <summary>
/// Times two entrants by turns, each turn far shorter than a time slice. A shared machine changes its speed from second to second,
/// so timing one after the other compares two moments as much as two programs.
/// </summary>
internal static class Contest
{
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    /// <summary>The best time of each, and the median of the turns' ratios.</summary>
    public static (double Best, double BestOfBaseline, double MedianRatio) Run(Entrant entrant, Entrant baseline)
    {
        WarmUp.UntilTheJitRests(entrant.Run + baseline.Run);
        var turns = new List<(double Own, double Baseline)>();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Length;) turns.Add((entrant.Time(), baseline.Time()));
        var median = turns.Select(turn => turn.Own / turn.Baseline).Order().ElementAt(turns.Count / 2);
        return (turns.Min(turn => turn.Own), turns.Min(turn => turn.Baseline), median);
    }
}
