namespace SafeCodegen.Simulation;

/// <summary>
/// The range of a state that no input reaches is an assumption, such as that the car ahead never reverses. So a drawn
/// disturbance eases off as it drives such a state towards an end.
/// </summary>
internal sealed class RangeKeeper
{
    // The state may cover no more than its distance to the end in this many samples, so it never quite gets there.
    private const double SamplesToReachEnd = 2;

    // The ends count as this share of the range further in, which is room for the integrator's error.
    private const double Cushion = 1e-6;

    private readonly TrueDynamics _dynamics;
    private readonly (int State, double Low, double High)[] _kept;
    private readonly double[] _slope;
    private readonly double _timeToReachEnd;

    public RangeKeeper(IDetailedScenario scenario, TrueDynamics dynamics, double sampleTime)
    {
        (_dynamics, _slope) = (dynamics, new double[scenario.StateRanges.Count]);
        _timeToReachEnd = SamplesToReachEnd * (sampleTime + scenario.Loop().Jitter);
        var states =
            scenario is IPlantModel model && dynamics.Disturbances.Drawn.Length > 0 ? model.UnreachedStates : [];
        _kept = [.. states.Select(state =>
        {
            var (low, high) = scenario.StateRanges[state];
            return (state, low + (Cushion * (high - low)), high - (Cushion * (high - low)));
        })];
    }

    /// <summary>Sets the drawn disturbances for a stretch of at most one sample that starts here.</summary>
    public void Ease(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> input)
    {
        if (_kept.Length == 0) return;
        var disturbances = _dynamics.Disturbances;
        disturbances.EaseNone();
        _dynamics.Derivative(time, state, input, _slope);
        foreach (var (i, low, high) in _kept)
        {
            var (least, most) = ((low - state[i]) / _timeToReachEnd, (high - state[i]) / _timeToReachEnd);
            foreach (var k in disturbances.Drawn)
            {
                var (rate, before) = (_slope[i], disturbances.EasingOf(k));
                var wanted = Math.Clamp(rate, least, most);
                if (wanted == rate) break;

                // The rate is taken to be linear between here and the disturbance's other end.
                disturbances.Ease(k, 1);
                _dynamics.Derivative(time, state, input, _slope);
                var share = (wanted - rate) / (_slope[i] - rate);
                var helps = share > 0 && double.IsFinite(share);
                disturbances.Ease(k, helps ? before + ((1 - before) * Math.Min(share, 1)) : before);
                _dynamics.Derivative(time, state, input, _slope);
            }
        }
    }
}
