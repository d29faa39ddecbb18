using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>
/// An <see cref="IScenario"/> in full detail: it has exact sensors, no disturbances and no known links.
/// </summary>
internal sealed class PlainScenario(IScenario plain, ControllerInfo info) : IDetailedScenario
{
    private readonly int[] _tracked = [.. plain.TrackedStates];

    public double Duration => plain.Duration;

    public IReadOnlyList<double> Start => plain.Start;

    public IReadOnlyList<(double Low, double High)> StateRanges => plain.StateRanges;

    public IReadOnlyList<UnknownQuantity> Unknowns => plain.Unknowns;

    public IParameterSet? ThetaSet => plain.ThetaSet;

    public IReadOnlyList<int> TrackedStates => _tracked;

    public ScenarioDrive Drive => ScenarioDrive.Step;

    public int OutputCount => _tracked.Length;

    public int PathOrder => 0;

    public IReadOnlyList<(double Low, double High)> InputLimits { get; } =
        [.. info.Inputs.Select(_ => (double.NegativeInfinity, double.PositiveInfinity))];

    public IReadOnlyList<double> SensorErrors { get; } = new double[info.States.Count];

    public IReadOnlyList<Disturbance> Disturbances => [];

    public IReadOnlyList<string> Links => [];

    public static IDetailedScenario Detail(IScenario scenario, ControllerInfo info) =>
        scenario as IDetailedScenario ?? new PlainScenario(scenario, info);

    public void Derivative(
        ReadOnlySpan<double> state, ReadOnlySpan<double> input, ReadOnlySpan<double> unknowns,
        Span<double> derivative) => plain.Derivative(state, input, unknowns, derivative);

    public void DerivativeAt(
        double time,
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<double> unknowns,
        ReadOnlySpan<double> disturbances,
        Span<double> derivative) => plain.Derivative(state, input, unknowns, derivative);

    public void MatchedParameters(ReadOnlySpan<double> unknowns, Span<double> theta, Span<double> lambda) =>
        plain.MatchedParameters(unknowns, theta, lambda);

    public void Wish(double time, Span<double> reference, Span<double> path) => plain.Wish(time, reference, path);

    public void Move(double time, ISafeController controller) => plain.Move(time, controller);

    public void OutputsAt(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> unknowns, Span<double> outputs)
    {
        for (var i = 0; i < _tracked.Length; i++) outputs[i] = state[_tracked[i]];
    }

    public void PathAt(double time, Span<double> setPoint, Span<double> derivatives) =>
        plain.Wish(time, new double[info.Inputs.Count], setPoint);

    public void NominalAt(double time, ReadOnlySpan<double> state, Span<double> input) => input.Clear();

    public void DisturbancesAt(double time, Span<double> disturbances)
    {
    }

    public void LinksAt(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> unknowns, Span<double> links)
    {
    }
}
