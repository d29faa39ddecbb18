namespace SafeCodegen.Simulation;

/// <summary>Holds each returned input against the slew limits and the limits that couple inputs.</summary>
internal sealed class LimitWatch
{
    // An input that sits on a limit may round to just past it, by this share of the inputs.
    private const double Rounding = 1e-12;

    private readonly ILoopScenario? _scenario;
    private readonly IReadOnlyList<string> _inputs;
    private readonly double[] _mostChanges, _last, _nudged, _margins, _nudgedMargins;
    private readonly LeastValues _least;
    private Approach? _firstBreach;
    private long _breaches;

    public LimitWatch(IScenario scenario, IReadOnlyList<string> inputs, double sampleTime)
    {
        (_scenario, _inputs) = (scenario as ILoopScenario, inputs);
        var loop = scenario.Loop();
        _mostChanges = [.. loop.Actuators.Select(actuator => actuator.Slew * sampleTime)];
        _last = [.. loop.Actuators.Select(actuator => actuator.Initial)];
        _nudged = new double[inputs.Count];
        _least = new(loop.CoupledLimits);
        (_margins, _nudgedMargins) = (new double[loop.CoupledLimits.Count], new double[loop.CoupledLimits.Count]);
    }

    public void Look(double time, ReadOnlySpan<double> input)
    {
        var (ofSlew, ofCoupled) = (SlewBreach(time, input), CoupledBreach(time, input));
        if ((ofSlew ?? ofCoupled) is not { } breach) return;
        _firstBreach ??= breach;
        _breaches++;
    }

    public void Finish(SimulationResult result) =>
        (result.CoupledLimits, result.FirstLimitBreach, result.LimitBreaches) = (_least.All, _firstBreach, _breaches);

    private Approach? SlewBreach(double time, ReadOnlySpan<double> input)
    {
        Approach? breach = null;
        for (var j = 0; j < _last.Length; j++)
        {
            var margin = _mostChanges[j] - Math.Abs(input[j] - _last[j]);
            if (margin < -Rounding * (Math.Abs(input[j]) + Math.Abs(_last[j])))
                breach ??= new($"{_inputs[j]}.slew", margin, time);
            _last[j] = input[j];
        }

        return breach;
    }

    private Approach? CoupledBreach(double time, ReadOnlySpan<double> input)
    {
        if (_margins.Length == 0) return null;
        _scenario!.CoupledLimitsAt(input, _margins);
        Approach? breach = null;
        for (var i = 0; i < _margins.Length; i++)
        {
            var margin = _margins[i] < 0 && _margins[i] >= -RoundingOf(i, input) ? 0 : _margins[i];
            _least.Note(i, margin, time);
            if (!(margin >= 0)) breach ??= new(_least[i].Name, margin, time);
        }

        return breach;
    }

    /// <summary>How far the rounding of the inputs can move a limit's margin.</summary>
    private double RoundingOf(int limit, ReadOnlySpan<double> input)
    {
        var slack = 0.0;
        for (var j = 0; j < input.Length; j++)
        {
            input.CopyTo(_nudged);
            _nudged[j] *= 1 + Rounding;
            _scenario!.CoupledLimitsAt(_nudged, _nudgedMargins);
            slack += Math.Abs(_nudgedMargins[limit] - _margins[limit]);
        }

        return slack;
    }
}
