using BenchmarkDotNet.Attributes;
using SafeCodegen.Compiler;
using SafeCodegen.Examples;

namespace SafeCodegen.Benchmarks;

/// <summary>The time of one step of <c>pillar-mass</c>, for one controller, on the same recorded rows.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class BaselineBenchmarks
{
    private const int Rows = 800;
    private const int FleetSize = 64;

    private readonly Recording _recording = Recording.OfPillarMass();
    private readonly CBaseline.Replay _baseline = CBaseline.Load();
    private readonly PillarMassController _controller = new();
    private readonly FleetReplay _together;
    private readonly FleetReplay _scattered;

    public BaselineBenchmarks()
    {
        var spec = Data.Spec("pillar-mass") + "\nemit: {fleet: true}\n";
        var fleet = Data.Build(spec)
            .Assembly.GetType(SpecCompiler.Compile(spec, new()).Files.Single(file => file.Kind == GeneratedKind.Fleet).TypeName, throwOnError: true)!;
        _together = new(fleet, _recording, FleetSize, stagger: 0);
        _scattered = new(fleet, _recording, FleetSize, stagger: 213);
    }

    [GlobalSetup]
    public void CheckTheInputsAndWarmUp()
    {
        if (_recording.Count != Rows) throw new InvalidOperationException("The recording has changed its length.");
        HandWrittenC();
        double[] expected = [.. _recording.Inputs];
        Array.Clear(_recording.Inputs);
        Controller();
        foreach (var inputs in new[] { _recording.Inputs, _together.InputsOf(FleetSize - 1), _scattered.InputsOf(0), _scattered.InputsOf(FleetSize - 1) })
        {
            if (!inputs.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9)) throw new InvalidOperationException("The inputs differ from the baseline's.");
        }

        WarmUp.UntilTheJitRests((Action)Controller + FleetInStep + FleetScattered);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public void HandWrittenC() => _baseline(in _recording.Rows[0], Rows, ref _recording.Inputs[0]);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Controller()
    {
        var (controller, rows, inputs) = (_controller, _recording.Rows, _recording.Inputs);
        controller.Reset();
        for (var k = 0; k < Rows; k++) controller.Step(rows.AsSpan(6 * k, 4), rows.AsSpan((6 * k) + 4, 2), inputs.AsSpan(2 * k, 2));
    }

    /// <summary>Every controller is at the same row, so all lanes take the same branches.</summary>
    [Benchmark(OperationsPerInvoke = Rows * FleetSize)]
    public void FleetInStep() => _together.Run();

    /// <summary>Neighbours are far apart in the recording, so the lanes take different branches.</summary>
    [Benchmark(OperationsPerInvoke = Rows * FleetSize)]
    public void FleetScattered() => _scattered.Run();
}
