using System.Diagnostics;
using System.Runtime;

namespace SafeCodegen.Benchmarks;

internal static class WarmUp
{
    /// <summary>In milliseconds. The JIT waits 100 before it counts calls, and with one processor ten times as long.</summary>
    private static readonly int Rest = Environment.ProcessorCount == 1 ? 2500 : 400;

    /// <summary>Compiling a spec queues thousands of Roslyn's methods for optimisation, and the code to be timed waits behind them for seconds.</summary>
    public static void UntilTheJitRests(Action work)
    {
        long compiled;
        do
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < Rest;) work();
        }
        while (JitInfo.GetCompiledMethodCount() != compiled);
    }
}
