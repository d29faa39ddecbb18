using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using SafeCodegen.Benchmarks;

switch (args)
{
    case ["ratios", .. var examples]:
        new RatioReport(Console.Out).Write(examples);
        return 0;
    case ["prediction", .. var chosen]:
        new PredictionReport(Console.Out).Write(chosen);
        return 0;
    case ["latency"]:
        LatencyReport.Write(Console.Out);
        return 0;
    case ["sizes"]:
        SizeReport.Write(Console.Out);
        return 0;
}

var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(200)).WithWarmupCount(8).WithIterationCount(15);
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Recording).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
