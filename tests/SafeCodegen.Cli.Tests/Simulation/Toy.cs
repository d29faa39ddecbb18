using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Cli.Tests.Simulation;

/// <summary>A plant with one state, whose runs have closed forms, and its controller, which passes on whatever <see cref="Law"/> gives.</summary>
internal sealed record Toy : IScenario, ISafeController
{
    private double _reference;
    private double _time;

    /// <summary>x' from x, u and the first unknown.</summary>
    public Func<double, double, double, double> Slope { get; init; } = (x, u, a) => u - (a * x);

    /// <summary>u, and r, from the measured x.</summary>
    public Func<double, double> Law { get; init; } = _ => 0;

    /// <summary>h from x and the time.</summary>
    public Func<double, double, double> Barrier { get; init; } = (x, _) => 2 - x;

    public Func<double, StepStatus> Status { get; init; } = _ => StepStatus.Unchanged;

    public double Duration { get; init; } = 1;

    public IReadOnlyList<UnknownQuantity> Unknowns { get; init; } = [new("a", 0, 2, 1)];

    public IParameterSet? ThetaSet { get; init; }

    public IReadOnlyList<double> Start => [1];

    public IReadOnlyList<(double Low, double High)> StateRanges => [(-5, 5)];

    public IReadOnlyList<int> TrackedStates => [0];

    public ControllerInfo Info => new("Toy", "ebsf", false, 0.1, ["x"], ["u"], ["x"], [.. Unknowns.Select(unknown => unknown.Name)], ["wall", "x.min"], 1, [], []);

    public ReadOnlySpan<double> ThetaEstimate => ThetaLow;

    public ReadOnlySpan<double> ThetaLow => Unknowns.Select(unknown => unknown.Low).ToArray();

    public ReadOnlySpan<double> ThetaHigh => Unknowns.Select(unknown => unknown.High).ToArray();

    public ReadOnlySpan<double> LambdaEstimate => [1];

    public ReadOnlySpan<double> LambdaLow => [1];

    public ReadOnlySpan<double> LambdaHigh => [1];

    public ReadOnlySpan<double> ReferenceState => [0];

    public ReadOnlySpan<double> Reference => new(in _reference);

    public double SoftMargin { get; private set; }

    public double ErrorNorm => 0;

    public double Caution => 0;

    public SimulationResult Run(SimulationOptions? options = null) => Simulator.Run(this, this, options);

    public List<Sample> Samples(SimulationOptions? options = null)
    {
        List<Sample> samples = [];
        Run((options ?? new()) with { OnSample = samples.Add });
        return samples;
    }

    public void Derivative(ReadOnlySpan<double> state, ReadOnlySpan<double> input, ReadOnlySpan<double> unknowns, Span<double> derivative) =>
        derivative[0] = Slope(state[0], input[0], unknowns[0]);

    public void MatchedParameters(ReadOnlySpan<double> unknowns, Span<double> theta, Span<double> lambda)
    {
        unknowns.CopyTo(theta);
        lambda[0] = 1;
    }

    public void Wish(double time, Span<double> reference, Span<double> path) => (reference[0], path[0]) = (0, 0);

    public void Move(double time, ISafeController controller) => ((Toy)controller)._time = time;

    public StepStatus Step(ReadOnlySpan<double> state, ReadOnlySpan<double> reference, Span<double> input)
    {
        (input[0], SoftMargin) = (_reference = Law(state[0]), SoftMarginAt(state));
        return Status(_time);
    }

    public void Reset() => _reference = 0;

    public double SoftMarginAt(ReadOnlySpan<double> state) => Barrier(state[0], _time);

    public void MarginsAt(ReadOnlySpan<double> state, Span<double> margins) => (margins[0], margins[1]) = (SoftMarginAt(state), state[0] + 5);

    public bool IsInsideSafeSet(ReadOnlySpan<double> state) => SoftMarginAt(state) >= 0;

    public StepStatus Track(ReadOnlySpan<double> state, ReadOnlySpan<double> setPoint, Span<double> input) => throw new NotSupportedException();

    public StepStatus Filter(ReadOnlySpan<double> state, ReadOnlySpan<double> wishedInput, Span<double> input) => throw new NotSupportedException();

    public void Reset(ReadOnlySpan<double> theta, ReadOnlySpan<double> lambda) => throw new NotSupportedException();

    public double SoftMarginAt(ReadOnlySpan<double> state, Span<double> gradient) => throw new NotSupportedException();

    public void SetParameters(ReadOnlySpan<double> values) => throw new NotSupportedException();

    public BarrierRows Table(int index) => throw new NotSupportedException();
}
