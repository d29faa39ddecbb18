using BenchmarkDotNet.Attributes;
using SafeCodegen.Runtime;
using SafeCodegen.Tests;

namespace SafeCodegen.Benchmarks;

/// <summary>One step of a robot that drives through a table of obstacles.</summary>
public class TableBenchmarks
{
    private const int Steps = 1000;

    private Recording? _recording;
    private ISafeController? _controller;

    [Params(100, 1000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Record()
    {
        var spec = Data.Build(LargeSpecs.Rows(Rows));
        (_recording, _controller) = (Recording.OfScenario(spec), spec.CreateController());
        if (_recording.Count != Steps) throw new InvalidOperationException("The scenario has changed its length.");
        WarmUp.UntilTheJitRests((Action)Vectors + Scalar);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public void Vectors() => Replay(vectors: true);

    [Benchmark(OperationsPerInvoke = Steps)]
    public void Scalar() => Replay(vectors: false);

    private void Replay(bool vectors)
    {
        _controller!.Table(0).UseVectors = vectors;
        _recording!.Replay(_controller);
    }
}
