using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Runs a controller against its true plant, with the input held between samples.</summary>
public sealed class Simulator
{
    // A state this many widths of its range from zero has run away, and need not be followed until it overflows.
    private const double RunawayWidths = 1e9;

    private readonly ISafeController _controller;
    private readonly IDetailedScenario _scenario;
    private readonly SimulationOptions _options;
    private readonly DisturbanceSource _disturbances;
    private readonly TruePlant _plant;
    private readonly Sensors _sensors;
    private readonly Driver _driver;
    private readonly MarginWatch _marginWatch;
    private readonly TruthWatch _truthWatch;
    private readonly StallWatch _stallWatch;
    private readonly LeastValues _leastLinks;
    private readonly Variation _referenceVariation, _inputVariation;
    private readonly SimulationResult _result = new();
    private readonly double[] _truth, _runaway, _outputs, _links, _halfWay;
    private double _squaredMiss;

    private Simulator(ISafeController controller, IScenario given, SimulationOptions options)
    {
        var (info, scenario) = (controller.Info, PlainScenario.Detail(given, controller.Info));
        var truth = options.Truth ?? [.. scenario.Unknowns.Select(unknown => unknown.Truth)];
        var start = Arguments.Finite(options.Start ?? scenario.Start, info.States.Count, nameof(options.Start));
        var noise = Arguments.Deviations(options.Noise, info.States.Count, nameof(options.Noise));
        _truth = Arguments.Finite(truth, scenario.Unknowns.Count, nameof(options.Truth));
        (_controller, _scenario, _options) = (controller, scenario, options);
        controller.Reset();

        _disturbances = new(scenario, info.SampleTime, options.Seed);
        _plant = new(scenario, _disturbances, _truth, start);
        _sensors = new(scenario.SensorErrors, noise, options);
        _driver = new(controller, scenario, options);
        _marginWatch = new(controller, given, _plant);
        _truthWatch = new(controller, scenario, _truth);
        _stallWatch = new(controller, scenario, _driver);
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

    private SimulationResult Run(CancellationToken cancellation)
    {
        var (sampleTime, samples) = (_controller.Info.SampleTime, SampleCount(_controller, _scenario));
        _result.TruthLeftBounds = !_truthWatch.StartsInSets;
        _result.QuantityOutOfRange = _truthWatch.UnknownOutOfRange;
        if (_controller.Info.Method == "ideal") _truthWatch.TellController();
        Arrive(0);
        for (var k = 0L; k < samples && !_result.Diverged; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            var time = k * sampleTime;
            Record(time, _driver.Step(time, _sensors.Measure(_plant.State)));
            _result.Diverged = !TryHold(time, (k + 1) * sampleTime);
        }

        Finish();
        return _result;
    }

    /// <summary>
    /// At a sample. This is the one time that the controller is given parameters and rows, as in an app.
    /// </summary>
    private void Arrive(double time)
    {
        _scenario.Move(time, _controller);
        _marginWatch.Look(time);
        LookAtLinks(time, _plant.State);
    }

    private bool TryHold(double from, double to)
    {
        if (!_plant.TryAdvance(_driver.Input, from, to)) return false;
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
        _scenario.LinksAt(time, state, _truth, _links);
        for (var i = 0; i < _links.Length; i++) _leastLinks.Note(i, _links[i], time);
    }

    private void Record(double time, StepStatus status)
    {
        var sawTrueState = _sensors.AreExact && (status & StepStatus.NotFinite) == 0;
        var softMargin = sawTrueState ? _controller.SoftMargin : _controller.SoftMarginAt(_plant.State);
        _result.MinSoftMargin = Math.Min(_result.MinSoftMargin, softMargin);
        _result.MaxError = Math.Max(_result.MaxError, _controller.ErrorNorm);
        foreach (var input in _driver.Input) _result.MaxInput = Math.Max(_result.MaxInput, Math.Abs(input));
        _referenceVariation.Add(_controller.Reference);
        _inputVariation.Add(_driver.Input);
        RecordProgress(time, status);
        RecordAssumptions(time);

        var sample = _options.OnSample is not null || _result.HasNewFlag(status)
            ? ToSample(time, status, softMargin)
            : null;
        _result.Count(time, status, sample);
        _options.OnSample?.Invoke(sample!);
    }

    private void RecordProgress(double time, StepStatus status)
    {
        if (_options.Hostile) return;
        _scenario.OutputsAt(time, _plant.State, _truth, _outputs);
        var squaredMiss = 0.0;
        for (var i = 0; i < _outputs.Length; i++)
            squaredMiss += (_outputs[i] - _driver.Path[i]) * (_outputs[i] - _driver.Path[i]);
        _squaredMiss += squaredMiss;
        _stallWatch.Look(time, status, _plant.State, _outputs, Math.Sqrt(squaredMiss));
    }

    private void RecordAssumptions(double time)
    {
        if (_controller.Info.UsesSmid) _result.TruthLeftBounds |= !_truthWatch.IsInBounds;
        _result.QuantityOutOfRange ??= _disturbances.OutOfRangeAt(time);
    }

    private void Finish()
    {
        _marginWatch.Finish(_result);
        _result.Contradictions = _controller.Contradictions;
        _result.Links = _leastLinks.All;
        _result.MaxSubsteps = _plant.MostSubstepsTaken;
        _result.RmsMiss = _outputs.Length == 0 ? null : Math.Sqrt(_squaredMiss / _result.Steps);
        (_result.Variation, _result.InputVariation) = (_referenceVariation.Total, _inputVariation.Total);
        _result.RelativeInputVariation = _inputVariation.InSpansOf(_scenario.InputLimits);
        if (_result.IsSafe) _result.Stall = _stallWatch.Find(_result.Steps, _plant.State, _truth);
    }

    private Sample ToSample(double time, StepStatus status, double softMargin) => new(
        time, [.. _plant.State], [.. _driver.Input], status, softMargin, [.. _marginWatch.Margins], [.. _driver.Path],
        _driver.NominalOfStepAt(time), [.. _controller.Reference], _controller.ErrorNorm, _controller.Caution,
        Estimates(_controller.ThetaEstimate, _controller.ThetaLow, _controller.ThetaHigh),
        Estimates(_controller.LambdaEstimate, _controller.LambdaLow, _controller.LambdaHigh))
    {
        Outputs = [.. _outputs],
        Disturbances = [.. _disturbances.At(time)],
        Links = [.. _links],
    };
}
