using System.Diagnostics;
using System.Runtime;

namespace SafeCodegen.Benchmarks;

internal static class WarmUp
{
    /// <summary>Compiling a spec queues thousands of Roslyn's methods for optimisation, and the code to be timed waits behind them for seconds.</summary>
    public static void UntilTheJitRests(Action work)
    {
        long compiled;
        do
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < 400;) work();
        }
        while (JitInfo.GetCompiledMethodCount() != compiled);
    }
}
