using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Runs a controller against its true plant, with the input held between samples.</summary>
public sealed class Simulator
{
    // A state this many widths of its range from zero has run away, and need not be followed until it overflows.
    private const double RunawayWidths = 1e9;

    private readonly ISafeController _controller;
    private readonly IScenario _scenario;
    private readonly Action<Sample>? _onSample;
    private readonly TruePlant _plant;
    private readonly MarginWatch _watch;
    private readonly SeededRandom _random;
    private readonly SimulationResult _result = new();
    private readonly int[] _tracked;
    private readonly double[]? _noise;
    private readonly double[] _theta, _lambda, _runaway, _measured, _input, _wish, _path, _lastReference, _lastInput;
    private double _squaredMiss;

    private Simulator(ISafeController controller, IScenario scenario, SimulationOptions options)
    {
        var (states, inputs) = (controller.Info.States.Count, controller.Info.Inputs.Count);
        var truth = Arguments.Finite(options.Truth ?? [.. scenario.Unknowns.Select(unknown => unknown.Truth)],
            scenario.Unknowns.Count, nameof(options.Truth));
        (_controller, _scenario, _onSample) = (controller, scenario, options.OnSample);
        _plant = new(scenario, truth, Arguments.Finite(options.Start ?? scenario.Start, states, nameof(options.Start)));
        _watch = new(controller, scenario);
        _random = new(options.Seed);
        _noise = Arguments.Deviations(options.Noise, states, nameof(options.Noise));
        _tracked = [.. scenario.TrackedStates];
        _runaway = [.. scenario.StateRanges.Select(range => Math.Abs(range.Low) + (RunawayWidths * (range.High - range.Low)))];
        (_theta, _lambda, _measured, _path) = (new double[controller.Info.Theta.Count], new double[inputs], new double[states], new double[_tracked.Length]);
        (_input, _wish, _lastReference, _lastInput) = (new double[inputs], new double[inputs], new double[inputs], new double[inputs]);
        scenario.MatchedParameters(truth, _theta, _lambda);
    }

    /// <summary>Resets the controller and runs the scenario. A plant that diverges ends the run, and does not throw.</summary>
    /// <exception cref="ArgumentException">An option has the wrong length or is not finite, or the ideal controller is given a truth outside its sets.</exception>
    public static SimulationResult Run(
        ISafeController controller, IScenario scenario, SimulationOptions? options = null, CancellationToken cancellation = default) =>
        new Simulator(controller, scenario, options ?? new()).Run(cancellation);

    /// <summary>The number of samples in a run: those from t = 0 that fall before the scenario's end.</summary>
    public static long SampleCount(ISafeController controller, IScenario scenario) =>
        (long)Math.Ceiling(scenario.Duration / controller.Info.SampleTime * (1 - 1e-12));

    private SimulationResult Run(CancellationToken cancellation)
    {
        Reset();
        var (sampleTime, samples) = (_controller.Info.SampleTime, SampleCount(_controller, _scenario));
        _watch.Look(0, _plant.State);
        for (var k = 0L; k < samples && !_result.Diverged; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            _scenario.Wish(k * sampleTime, _wish, _path);
            Record(k * sampleTime, _controller.Step(Measure(), _wish, _input));
            _result.Diverged = !TryHold(k, sampleTime);
        }

        (_result.Closest, _result.ClosestToRange, _result.Approaches) = (_watch.Closest, _watch.ClosestToRange, _watch.Approaches);
        _result.RmsMiss = _tracked.Length == 0 ? null : Math.Sqrt(_squaredMiss / _result.Steps);
        return _result;
    }

    private void Reset()
    {
        _controller.Reset();

        // A truth on the edge of its range, such as k/m at a corner, can round to just outside it.
        SnapInto(_theta, _controller.ThetaLow, _controller.ThetaHigh);
        SnapInto(_lambda, _controller.LambdaLow, _controller.LambdaHigh);
        _result.TruthStayedInSets = TruthIsInBounds() && _scenario.ThetaSet?.Contains(_theta) != false;
        if (_controller.Info.Method != "ideal") return;
        if (!_result.TruthStayedInSets) throw new ArgumentException("The ideal controller needs a truth inside the spec's ranges.");
        _controller.Reset(_theta, _lambda);
    }

    private double[] Measure()
    {
        if (_noise is null) return _plant.State;
        for (var i = 0; i < _measured.Length; i++) _measured[i] = _plant.State[i] + (_noise[i] * _random.NextGaussian());
        return _measured;
    }

    private bool TryHold(long sample, double sampleTime)
    {
        if (!_plant.TryAdvance(_input, sampleTime)) return false;
        var substeps = _plant.Substeps;
        _result.MaxSubsteps = Math.Max(_result.MaxSubsteps, substeps);

        // The last look is at the next sample's time, so it also puts the obstacles in place for the next step.
        for (var i = 0; i < substeps; i++) _watch.Look((sample + ((i + 1.0) / substeps)) * sampleTime, _plant.After(i));
        for (var i = 0; i < _runaway.Length; i++)
        {
            if (Math.Abs(_plant.State[i]) > _runaway[i]) return false;
        }

        return true;
    }

    private void Record(double time, StepStatus status)
    {
        var state = _plant.State;
        var reference = _controller.Reference;
        var softMargin = _noise is null && (status & StepStatus.NotFinite) == 0 ? _controller.SoftMargin : _controller.SoftMarginAt(state);
        for (var i = 0; i < _tracked.Length; i++) _squaredMiss += (state[_tracked[i]] - _path[i]) * (state[_tracked[i]] - _path[i]);
        for (var j = 0; j < _input.Length; j++)
        {
            if (_result.Steps > 0)
            {
                _result.Variation += Math.Abs(reference[j] - _lastReference[j]);
                _result.InputVariation += Math.Abs(_input[j] - _lastInput[j]);
            }

            (_lastReference[j], _lastInput[j]) = (reference[j], _input[j]);
            _result.MaxInput = Math.Max(_result.MaxInput, Math.Abs(_input[j]));
        }

        _result.Count(time, status);
        _result.MinSoftMargin = Math.Min(_result.MinSoftMargin, softMargin);
        _result.MaxError = Math.Max(_result.MaxError, _controller.ErrorNorm);
        if (_controller.Info.UsesSmid) _result.TruthStayedInSets &= TruthIsInBounds();
        _onSample?.Invoke(ToSample(time, status, softMargin));
    }

    private Sample ToSample(double time, StepStatus status, double softMargin) => new(
        time, [.. _plant.State], [.. _input], status, softMargin, [.. _watch.Margins], [.. _path], [.. _wish], [.. _lastReference],
        _controller.ErrorNorm, _controller.Caution,
        Estimates(_controller.ThetaEstimate, _controller.ThetaLow, _controller.ThetaHigh),
        Estimates(_controller.LambdaEstimate, _controller.LambdaLow, _controller.LambdaHigh));

    private bool TruthIsInBounds() =>
        IsWithin(_theta, _controller.ThetaLow, _controller.ThetaHigh) && IsWithin(_lambda, _controller.LambdaLow, _controller.LambdaHigh);

    private static bool IsWithin(double[] values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (!(low[i] <= values[i] && values[i] <= high[i])) return false;
        }

        return true;
    }

    private static void SnapInto(double[] values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var inside = Math.Clamp(values[i], low[i], high[i]);
            if (Math.Abs(values[i] - inside) <= 1e-12 * (Math.Abs(low[i]) + Math.Abs(high[i]))) values[i] = inside;
        }
    }

    private static Estimate[] Estimates(ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        var estimates = new Estimate[values.Length];
        for (var i = 0; i < estimates.Length; i++) estimates[i] = new(values[i], low[i], high[i]);
        return estimates;
    }
}
