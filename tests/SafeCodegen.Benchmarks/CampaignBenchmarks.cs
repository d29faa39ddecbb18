using BenchmarkDotNet.Attributes;
using SafeCodegen.Cli;
using SafeCodegen.Simulation;

namespace SafeCodegen.Benchmarks;

[WarmupCount(1)]
[IterationCount(3)]
public class CampaignBenchmarks
{
    private readonly CompiledSpec _spec = Data.Build(Data.Spec("pillar-mass").Replace("sampling: plain", "sampling: damped", StringComparison.Ordinal));

    /// <summary>1,000 runs of 3,000 steps, on all cores.</summary>
    [Benchmark]
    public CampaignResult Stress() => Campaign.Run(_spec.CreateController, _spec.CreateScenario, new() { Runs = 1000 });
}
