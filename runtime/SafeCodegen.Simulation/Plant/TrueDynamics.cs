using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>x' in one run: the scenario's plant with that run's unknowns, disturbances and parameters.</summary>
internal sealed class TrueDynamics
{
    private readonly IDetailedScenario _scenario;
    private readonly IPlantModel? _model;
    private readonly Drift _drift;
    private readonly double[] _truth, _unknowns;
    private readonly Interval[] _unknownBounds, _unknownRates;

    public TrueDynamics(IDetailedScenario scenario, double[] truth, double sampleTime, SimulationOptions options)
    {
        (_scenario, _truth, _unknowns) = (scenario, truth, [.. truth]);
        _model = scenario is IPlantModel { HasSharpOperations: true } model ? model : null;
        Disturbances = new(scenario, sampleTime, options.Seed);
        Values = new(scenario, options);
        var drifts = scenario.Loop().UnknownDrifts;
        var drifters =
            scenario.Unknowns.Select((each, k) => new Drift.Drifter(drifts.ElementAtOrDefault(k), each.Low, each.High));
        _drift = new([.. drifters], options, RandomStream.UnknownDrift, scenario.Duration);
        (_unknownBounds, _unknownRates) = ([.. truth.Select(Interval.Exactly)], new Interval[truth.Length]);
    }

    public DisturbanceSource Disturbances { get; }

    public UncertainValues Values { get; }

    public bool UnknownsDrift => _drift.Moves;

    /// <summary>False where x' is a polynomial, or cannot be enclosed.</summary>
    public bool MayBeSharp => _model is not null;

    public void BeginSample(double from, double to)
    {
        Values.BeginSample(from, to);
        if (_drift.Moves) _drift.Begin(from, to, _truth);
    }

    public ReadOnlySpan<double> UnknownsAt(double time)
    {
        if (!_drift.Moves) return _truth;
        _drift.OffsetsAt(time, _unknowns);
        for (var k = 0; k < _unknowns.Length; k++) _unknowns[k] += _truth[k];
        return _unknowns;
    }

    public void Derivative(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> input, Span<double> slope)
    {
        Values.Show(time);
        _scenario.DerivativeAt(time, state, input, UnknownsAt(time), Disturbances.At(time), slope);
    }

    public bool IsSmoothOver(Interval time, ReadOnlySpan<Interval> box, ReadOnlySpan<double> input) =>
        _model!.IsSmoothOver(time, box, input, Show(time), Disturbances.At(time.Low));

    public void EncloseSharpRates(
        Interval time, ReadOnlySpan<Interval> box, ReadOnlySpan<double> input, Span<Interval> rates) =>
        _model!.EncloseSharpRates(time, box, input, Show(time), Disturbances.At(time.Low), rates);

    /// <returns>The unknowns over the span.</returns>
    private Interval[] Show(Interval time)
    {
        Values.Show(time);
        if (!_drift.Moves) return _unknownBounds;
        _drift.Enclose(time, _unknownBounds, _unknownRates);
        for (var k = 0; k < _truth.Length; k++) _unknownBounds[k] += _truth[k];
        return _unknownBounds;
    }
}
