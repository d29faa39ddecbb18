using System.Diagnostics;
using SafeCodegen.Cli;
using SafeCodegen.Compiler;
using SafeCodegen.Tests;
using static System.FormattableString;

namespace SafeCodegen.Benchmarks;

/// <summary>How the generator's time and memory, the code's size and the step's time grow with the spec.</summary>
internal static class SizeReport
{
    public static void Write(TextWriter output)
    {
        (string Name, Func<int, string> Spec, int[] Sizes)[] families =
        [
            ("table rows", LargeSpecs.Rows, [100, 1000]),
            ("written barriers", LargeSpecs.Barriers, [20, 200]),
            ("states", LargeSpecs.States, [4, 40]),
            ("unknowns", LargeSpecs.Unknowns, [2, 20]),
            ("relative degree", LargeSpecs.RelativeDegree, [2, 4, 8]),
        ];
        output.WriteLine("| Spec | Generator, ms | Allocated, MB | Lines | Operations | Step, ns | Guarded |\n|---|--:|--:|--:|--:|--:|---|");
        foreach (var (name, text) in families.SelectMany(family => family.Sizes.Select(size => (Invariant($"{family.Name}: {size}"), family.Spec(size)))))
        {
            var runs = Enumerable.Range(0, 3).Select(_ => Generate(text)).ToList();
            var (result, milliseconds, bytes) = runs.MinBy(run => run.Milliseconds);
            var spec = CompiledSpec.Load(result);
            var controller = spec.CreateController();
            var operations = controller.GetType().GetField("OperationCount")!.GetValue(null);
            var lines = result.Files[0].Text.Count(letter => letter == '\n');
            var step = LatencyReport.Mean(Recording.OfScenario(spec), controller);
            output.WriteLine(Invariant($"| {name} | {milliseconds:F0} | {bytes / 1e6:F0} | {lines} | {operations} | {step:F0} | {(controller.Info.IsGuarded ? "yes" : "no")} |"));
        }
    }

    private static (CompileResult Result, double Milliseconds, long Bytes) Generate(string text)
    {
        var (start, bytes) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        var result = SpecCompiler.Compile(text, new() { WithScenario = true });
        return (result, Stopwatch.GetElapsedTime(start).TotalMilliseconds, GC.GetAllocatedBytesForCurrentThread() - bytes);
    }
}
