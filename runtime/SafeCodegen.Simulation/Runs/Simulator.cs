using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Runs a controller against its true plant, which holds each input until the next arrives.</summary>
public sealed class Simulator
{
    // A state this many widths of its range from zero has run away, and need not be followed until it overflows.
    private const double RunawayWidths = 1e9;

    private readonly ISafeController _controller;
    private readonly IDetailedScenario _scenario;
    private readonly SimulationOptions _options;
    private readonly TrueDynamics _dynamics;
    private readonly TruePlant _plant;
    private readonly Sensors _sensors;
    private readonly Driver _driver;
    private readonly MarginWatch _marginWatch;
    private readonly TruthWatch _truthWatch;
    private readonly StallWatch _stallWatch;
    private readonly LimitWatch _limitWatch;
    private readonly LeastValues _leastLinks;
    private readonly Variation _referenceVariation, _inputVariation;
    private readonly SimulationResult _result = new();
    private readonly double[] _measured, _runaway, _outputs, _links, _halfWay;
    private double _squaredMiss;

    private Simulator(ISafeController controller, IScenario given, SimulationOptions options)
    {
        var (info, scenario) = (controller.Info, PlainScenario.Detail(given, controller.Info));
        var truth = options.Truth ?? [.. scenario.Unknowns.Select(unknown => unknown.Truth)];
        var start = Arguments.Finite(options.Start ?? scenario.Start, info.States.Count, nameof(options.Start));
        var noise = Arguments.Deviations(options.Noise, info.States.Count, nameof(options.Noise));
        var unknowns = Arguments.Finite(truth, scenario.Unknowns.Count, nameof(options.Truth));
        (_controller, _scenario, _options) = (controller, scenario, options);
        controller.Reset();

        _dynamics = new(scenario, unknowns, info.SampleTime, options);
        _plant = new(scenario, _dynamics, start, info.SampleTime);
        _sensors = new(scenario.SensorErrors, noise, options);
        _measured = new double[controller.Info.States.Count];
        _driver = new(controller, scenario, options);
        _marginWatch = new(controller, given, _plant);
        _truthWatch = new(controller, scenario, unknowns);
        _stallWatch = new(controller, scenario, _driver);
        _limitWatch = new(scenario, info.Inputs, info.SampleTime);
        _leastLinks = new(scenario.Links);
        (_referenceVariation, _inputVariation) = (new(info.Inputs.Count), new(info.Inputs.Count));
        _runaway =
            [.. scenario.StateRanges.Select(range => Math.Abs(range.Low) + (RunawayWidths * (range.High - range.Low)))];
        _outputs = new double[_driver.Path.Length];
        _links = new double[scenario.Links.Count];
        _halfWay = new double[start.Length];
    }

    /// <summary>
    /// Resets the controller and runs the scenario. A plant that diverges ends the run, and does not throw.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An option has the wrong length or is not finite, or the ideal controller is given a truth outside its sets.
    /// </exception>
    public static SimulationResult Run(
        ISafeController controller, IScenario scenario, SimulationOptions? options = null,
        CancellationToken cancellation = default) =>
        new Simulator(controller, scenario, options ?? new()).Run(cancellation);

    /// <summary>The number of samples in a run: those from t = 0 that fall before the scenario's end.</summary>
    public static long SampleCount(ISafeController controller, IScenario scenario) =>
        (long)Math.Ceiling(scenario.Duration / controller.Info.SampleTime * (1 - 1e-12));

    private static Estimate[] Estimates(
        ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        var estimates = new Estimate[values.Length];
        for (var i = 0; i < estimates.Length; i++) estimates[i] = new(values[i], low[i], high[i]);
        return estimates;
    }

    private static Estimate[] Box(ReadOnlySpan<double> lows, ReadOnlySpan<double> highs) =>
        [.. lows.ToArray().Zip(highs.ToArray(), (low, high) => new Estimate((low + high) / 2, low, high))];

    private SimulationResult Run(CancellationToken cancellation)
    {
        var (sampleTime, samples) = (_controller.Info.SampleTime, SampleCount(_controller, _scenario));
        var loop = _scenario.Loop();
        var delays = new BoundedDraw(loop.Delay.Low, loop.Delay.High, _options, RandomStream.Delays);
        var jitters = new BoundedDraw(-loop.Jitter, loop.Jitter, _options, RandomStream.SampleLengths);
        _result.TruthLeftBounds = !_truthWatch.StartsInSets;
        _result.QuantityOutOfRange = _truthWatch.UnknownOutOfRange ?? loop.Unmeasured
            .Where(each => !Ranges.Holds(_plant.State[each.State], each.Low, each.High))
            .Select(each => _controller.Info.States[each.State]).FirstOrDefault();
        if (_controller.Info.Method == "ideal") _truthWatch.TellController();
        Arrive(0);
        var (time, lateness) = (0.0, 0.0);
        for (var k = 0L; k < samples && !_result.Diverged; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            _dynamics.Values.TellMeasured(time, _controller);
            _sensors.Measure(_plant.State).CopyTo(_measured);
            Record(time, _driver.Step(time, _measured));
            _plant.Inputs.Send(_driver.Input, time + delays.Next());
            lateness += jitters.Next();
            var next = ((k + 1) * sampleTime) + lateness;
            _result.Diverged = !TryHold(time, next);
            time = next;
        }

        Finish(time);
        return _result;
    }

    /// <summary>At a sample. Only then is the controller given parameters and rows, as in an app.</summary>
    private void Arrive(double time)
    {
        _dynamics.Values.TellTruth(time, _controller);
        _marginWatch.Look(time);
        LookAtLinks(time, _plant.State);
    }

    private bool TryHold(double from, double to)
    {
        if (!_plant.TryAdvance(from, to)) return false;
        _marginWatch.Follow();
        if (_links.Length > 0)
        {
            _plant.StateAt((from + to) / 2, _halfWay);
            LookAtLinks((from + to) / 2, _halfWay);
        }

        Arrive(to);
        for (var i = 0; i < _runaway.Length; i++)
        {
            if (Math.Abs(_plant.State[i]) > _runaway[i]) return false;
        }

        return true;
    }

    private void LookAtLinks(double time, double[] state)
    {
        _dynamics.Values.Show(time);
        _scenario.LinksAt(time, state, _dynamics.UnknownsAt(time), _links);
        for (var i = 0; i < _links.Length; i++) _leastLinks.Note(i, _links[i], time);
    }

    private void Record(double time, StepStatus status)
    {
        var sawTrueState = _sensors.AreExact && _controller is not IObservingController
            && (status & StepStatus.NotFinite) == 0;
        var softMargin = sawTrueState ? _controller.SoftMargin : _controller.SoftMarginAt(_plant.State);
        _result.MinSoftMargin = Math.Min(_result.MinSoftMargin, softMargin);
        _result.MaxError = Math.Max(_result.MaxError, _controller.ErrorNorm);
        foreach (var input in _driver.Input) _result.MaxInput = Math.Max(_result.MaxInput, Math.Abs(input));
        _referenceVariation.Add(_controller.Reference);
        _inputVariation.Add(_driver.Input);
        _limitWatch.Look(time, _driver.Input);
        RecordProgress(time, status);
        RecordAssumptions(time, status);

        var sample = _options.OnSample is not null || _result.HasNewFlag(status)
            ? ToSample(time, status, softMargin)
            : null;
        _result.Count(time, status, sample);
        _options.OnSample?.Invoke(sample!);
    }

    private void RecordProgress(double time, StepStatus status)
    {
        if (_options.Hostile) return;
        _dynamics.Values.Show(time);
        _scenario.OutputsAt(time, _plant.State, _dynamics.UnknownsAt(time), _outputs);
        var squaredMiss = 0.0;
        for (var i = 0; i < _outputs.Length; i++)
            squaredMiss += (_outputs[i] - _driver.Path[i]) * (_outputs[i] - _driver.Path[i]);
        _squaredMiss += squaredMiss;
        _stallWatch.Look(time, status, _plant.State, _outputs, Math.Sqrt(squaredMiss));
    }

    private void RecordAssumptions(double time, StepStatus status)
    {
        if (_dynamics.UnknownsDrift) _truthWatch.Follow(_dynamics.UnknownsAt(time));
        if (_controller.Info.UsesSmid) _result.TruthLeftBounds |= !_truthWatch.IsInBounds;
        _result.QuantityOutOfRange ??= _dynamics.Disturbances.OutOfRangeAt(time);

        // A step that met a NaN has taken in no measurement.
        if (_controller is not IObservingController observer || (status & StepStatus.NotFinite) != 0) return;
        if (_truthWatch.LostBy(observer, _plant.State) is not { } lost) return;
        _result.FirstObserverMiss ??= (time, lost);
        _result.ObserverMisses++;
    }

    private void Finish(double time)
    {
        _limitWatch.Finish(_result);
        _marginWatch.Finish(_result);
        _result.Contradictions = _controller.Contradictions;
        _result.Links = _leastLinks.All;
        _result.MaxSubsteps = _plant.MostSubstepsTaken;
        _result.RmsMiss = _outputs.Length == 0 ? null : Math.Sqrt(_squaredMiss / _result.Steps);
        (_result.Variation, _result.InputVariation) = (_referenceVariation.Total, _inputVariation.Total);
        _result.RelativeInputVariation = _inputVariation.InSpansOf(_scenario.InputLimits);
        if (_result.IsSafe)
            _result.Stall = _stallWatch.Find(_result.Steps, _plant.State, [.. _dynamics.UnknownsAt(time)]);
    }

    private Sample ToSample(double time, StepStatus status, double softMargin) => new(
        time, [.. _plant.State], [.. _driver.Input], status, softMargin, [.. _marginWatch.Margins], [.. _driver.Path],
        _driver.NominalOfStepAt(time), [.. _controller.Reference], _controller.ErrorNorm, _controller.Caution,
        Estimates(_controller.ThetaEstimate, _controller.ThetaLow, _controller.ThetaHigh),
        Estimates(_controller.LambdaEstimate, _controller.LambdaLow, _controller.LambdaHigh))
    {
        UnprovedBarriers = status.HasFlag(StepStatus.Unproved)
            ? [.. _controller.Info.Margins.Where((_, barrier) => !_controller.IsProved(barrier))]
            : [],
        Outputs = [.. _outputs],
        Disturbances = [.. _dynamics.Disturbances.At(time)],
        Links = [.. _links],
        Unknowns = [.. _dynamics.UnknownsAt(time)],
        Offsets = _dynamics.Values.OffsetsAt(time),
        Measured = [.. _measured],
        Observed = _controller is IObservingController observer ? Box(observer.StateLow, observer.StateHigh) : [],
        Reserve = (_controller as IBackupController)?.Reserve,
        Plan = _controller is IBackupController backup ? Box(backup.PlanLow, backup.PlanHigh) : [],
        Blocked = _controller is IBackupController { BlockedBy: >= 0 and var by, BlockedAfter: var after }
            ? (by, after)
            : null,
    };
}
