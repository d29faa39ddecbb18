using System.Diagnostics;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using static System.FormattableString;

namespace SafeCodegen.Benchmarks;

/// <summary>Every example under every method, timed step by step. BenchmarkDotNet times batches, which hide the slow steps.</summary>
internal static class LatencyReport
{
    private const int Samples = 300_000;

    private static readonly ControlMethod[] Methods = [ControlMethod.Ebsf, ControlMethod.Ebsb, ControlMethod.Acbf, ControlMethod.Racbf];

    public static void Write(TextWriter output)
    {
        output.WriteLine(Invariant($"Nanoseconds a step. The last three columns include reading the clock, about {ClockCost():F0} ns."));
        output.WriteLine("\n| Example | Method | Mean | Median | 99.9% | Worst |\n|---|---|--:|--:|--:|--:|");
        foreach (var example in Data.Examples)
        {
            var design = SpecCompiler.Compile(Data.Spec(example), new() { FullEvidence = true }).Design!;
            foreach (var (method, smid) in Methods.SelectMany(method => new[] { (method, false), (method, true) }))
            {
                var variant = SpecCompiler.Vary(design, method, smid, new() { WithScenario = true });
                if (variant.Design is null) continue;
                var spec = CompiledSpec.Load(variant);
                var (recording, controller) = (Recording.OfScenario(spec), spec.CreateController());
                var (mean, times) = (Mean(recording, controller), Times(recording, controller));
                var label = controller.Info.Method + (smid ? " + SMID" : "");
                output.WriteLine(Invariant($"| {example} | {label} | {mean:F0} | {times[Samples / 2]:F0} | {times[Samples * 999 / 1000]:F0} | {times[^1]:F0} |"));
            }
        }
    }

    /// <summary>Nanoseconds a step in the quickest of many replays.</summary>
    public static double Mean(Recording recording, ISafeController controller)
    {
        WarmUp.UntilTheJitRests(() => recording.Replay(controller));
        var best = double.MaxValue;
        for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < 200;)
        {
            var start = Stopwatch.GetTimestamp();
            recording.Replay(controller);
            best = Math.Min(best, Since(start) / recording.Count);
        }

        return best;
    }

    private static double[] Times(Recording recording, ISafeController controller)
    {
        var times = new double[Samples];
        for (var i = 0; i < Samples; i++)
        {
            var row = i % recording.Count;
            if (row == 0) controller.Reset();
            var start = Stopwatch.GetTimestamp();
            controller.Step(recording.State(row), recording.Wish(row), recording.Input(row));
            times[i] = Since(start);
        }

        Array.Sort(times);
        return times;
    }

    private static double ClockCost() => Enumerable.Range(0, Samples).Select(_ => Since(Stopwatch.GetTimestamp())).Order().ElementAt(Samples / 2);

    private static double Since(long start) => (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency;
}
