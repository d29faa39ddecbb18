using System.Diagnostics;
using SafeCodegen.Runtime;
using SafeCodegen.Simulation;
using static System.FormattableString;

namespace SafeCodegen.Benchmarks;

/// <summary>Every example, timed step by step over its own scenario and over hostile runs.</summary>
internal static class LatencyReport
{
    private const int HostileRuns = 3;

    private const int LeastRepeats = 5;

    /// <summary>A step's time is its least over the repeats of this long, which takes the machine's interruptions and slow spells out.</summary>
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    public static void Write(TextWriter output)
    {
        output.WriteLine(Invariant($"Nanoseconds a step, with about {ClockCost():F0} ns to read the clock."));
        output.WriteLine("\n| Example | Method | Mean | 99.9% | Hostile: mean | 99.9% | Worst |\n|---|---|--:|--:|--:|--:|--:|");
        foreach (var example in Data.Examples)
        {
            var spec = Data.Build(Data.Spec(example));
            var (controller, scenario) = (new TimedController(spec.CreateController()), spec.CreateScenario());
            var attacks = Enumerable.Range(1, HostileRuns).Select(seed => new SimulationOptions { Hostile = true, Seed = seed }).ToList();
            WarmUp.UntilTheJitRests(() => attacks.Append(new()).ToList().ForEach(options => Simulator.Run(controller, scenario, options)));
            double[] usual = [.. Times(controller, scenario, new()).Order()];
            double[] hostile = [.. attacks.SelectMany(options => Times(controller, scenario, options)).Order()];
            var method = controller.Info.Method + (controller.Info.IsGuarded ? ", guarded" : "");
            output.WriteLine(Invariant(
                $"| `{example}` | {method} | {usual.Average():F0} | {Tail(usual):F0} | {hostile.Average():F0} | {Tail(hostile):F0} | {hostile[^1]:F0} |"));
        }

        static double Tail(double[] sorted) => sorted[sorted.Length * 999 / 1000];
    }

    /// <summary>Nanoseconds a step in the quickest of many replays.</summary>
    public static double Mean(Recording recording, ISafeController controller)
    {
        var entrant = Entrant.Of(recording, run => run.Replay(controller));
        WarmUp.UntilTheJitRests(entrant.Run);
        var best = double.MaxValue;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Length;) best = Math.Min(best, entrant.Time(0));
        return best;
    }

    private static double[] Times(TimedController controller, IScenario scenario, SimulationOptions options)
    {
        double[]? least = null;
        var clock = Stopwatch.StartNew();
        for (var repeat = 0; repeat < LeastRepeats || clock.Elapsed < Length; repeat++)
        {
            Simulator.Run(controller, scenario, options);
            least = least is null ? [.. controller.Times] : [.. least.Zip(controller.Times, Math.Min)];
        }

        return least!;
    }

    private static double ClockCost() => Enumerable.Range(0, 100_000).Select(_ => Since(Stopwatch.GetTimestamp())).Order().ElementAt(50_000);

    private static double Since(long start) => (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency;
}
