using System.Diagnostics;

namespace SafeCodegen.Benchmarks;

/// <summary>One way to run a recording.</summary>
/// <param name="Turns">The parts of a run in their order, each far shorter than a time slice.</param>
/// <param name="Steps">How many steps of one controller a run makes.</param>
internal sealed record Entrant(IReadOnlyList<Action> Turns, int Steps)
{
    public static Entrant Of(Recording recording, Action<Recording> run) => new([() => run(recording)], recording.Count);

    public void Run()
    {
        foreach (var turn in Turns) turn();
    }

    /// <summary>One turn's part of the nanoseconds a step.</summary>
    public double Time(int turn)
    {
        var start = Stopwatch.GetTimestamp();
        Turns[turn]();
        return (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency / Steps;
    }
}

/// <summary>
/// Times two entrants by turns. A shared machine changes its speed from second to second, so timing one after the other
/// compares two moments as much as two programs.
/// </summary>
internal static class Contest
{
    private const int LeastRuns = 9;

    /// <summary>Long enough to outlast most spells in which a neighbour takes half of the core.</summary>
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(6);

    /// <summary>Each turn's part of the nanoseconds a step, at its best.</summary>
    public static double[] LeastOfEachTurn(Entrant entrant, int repeats) => Enumerable.Range(0, repeats)
        .Select(_ => entrant.Turns.Select((_, turn) => entrant.Time(turn)).ToArray())
        .Aggregate((least, run) => [.. least.Zip(run, Math.Min)]);

    /// <summary>The best time of each, and the median of the runs' ratios.</summary>
    /// <param name="baseline">With one turn, which follows each of the entrant's.</param>
    public static (double Best, double BestOfBaseline, double MedianRatio) Run(Entrant entrant, Entrant baseline)
    {
        WarmUp.UntilTheJitRests((Action)entrant.Run + baseline.Run);
        var runs = new List<(double Own, double Baseline)[]>();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Length || runs.Count < LeastRuns;)
            runs.Add([.. entrant.Turns.Select((_, turn) => (entrant.Time(turn), baseline.Time(0)))]);

        // Every turn counts, or the best time would be that of the easiest part of the run.
        var best = entrant.Turns.Select((_, turn) => runs.Min(run => run[turn].Own)).Sum();
        var ratios = runs.Select(run => run.Sum(turn => turn.Own) / run.Average(turn => turn.Baseline));
        return (best, runs.Min(run => run.Min(turn => turn.Baseline)), ratios.Order().ElementAt(runs.Count / 2));
    }
}
