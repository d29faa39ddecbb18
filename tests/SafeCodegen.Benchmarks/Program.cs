using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using SafeCodegen.Benchmarks;

switch (args)
{
    case ["latency"]:
        LatencyReport.Write(Console.Out);
        return 0;
    case ["sizes"]:
        SizeReport.Write(Console.Out);
        return 0;
}

// In this process, so that C, the controller and the fleet are timed in one run.
var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(200)).WithWarmupCount(8).WithIterationCount(15);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Recording).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
