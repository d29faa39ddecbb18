using BenchmarkDotNet.Attributes;
using SafeCodegen.Runtime;

namespace SafeCodegen.Benchmarks;

/// <summary>One solve in the hard case: the inputs have limits, and most cross their kink or reach a limit.</summary>
public class SolverBenchmarks
{
    // Too many for the branch predictor to learn, which would flatter the small sizes.
    private const int Problems = 16384;

    private (double[] Wish, double[] Below, double[] Above, double Need)[] _problems = [];
    private double[] _point = [];
    private double[] _low = [];
    private double[] _high = [];
    private BreakpointSolver? _solver;

    [Params(2, 4, 8, 16, 32)]
    public int Inputs { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        double[] Draw(double from, double to) => [.. Enumerable.Range(0, Inputs).Select(_ => from + ((to - from) * random.NextDouble()))];
        (_solver, _point, _low, _high) = (new(Inputs), new double[Inputs], Draw(-3, -2), Draw(2, 3));
        _problems = [.. Enumerable.Range(0, Problems).Select(_ => Draw(0.2, 1))
            .Select(above => (Draw(-4, -0.1), Draw(1, 3), above, 0.8 * above.Zip(_high, (slope, high) => slope * high).Sum()))];
        WarmUp.UntilTheJitRests(Solve);
    }

    [Benchmark(OperationsPerInvoke = Problems)]
    public void Solve()
    {
        foreach (var (wish, below, above, need) in _problems)
        {
            wish.CopyTo(_point, 0);
            if (!_solver!.Solve(_point, below, above, _low, _high, need)) throw new InvalidOperationException("A feasible problem was not solved.");
        }
    }
}
