using SafeCodegen.Runtime;

namespace SafeCodegen.Simulation;

/// <summary>Plays the app: at each sample it makes one public call of the controller.</summary>
internal sealed class Driver
{
    private readonly ISafeController _controller;
    private readonly IDetailedScenario _scenario;
    private readonly HostileInput? _hostile;
    private readonly double[] _nominal;
    private readonly double[] _derivatives;
    private readonly int _derivativesTaken;
    private readonly int[] _unmeasured;

    // The measurement twice: with NaN for what has no sensor, and with the observer's middle there.
    private readonly double[] _given, _estimated;

    public Driver(ISafeController controller, IDetailedScenario scenario, SimulationOptions options)
    {
        (_controller, _scenario) = (controller, scenario);
        _hostile = options.Hostile ? new(scenario, controller.Info.SampleTime, options.Seed) : null;
        Drive = options.Hostile ? ScenarioDrive.Filter : scenario.Drive;
        Path = new double[options.Hostile ? 0 : scenario.OutputCount];
        _nominal = new double[controller.Info.Inputs.Count];
        Input = new double[controller.Info.Inputs.Count];
        _derivatives = new double[Path.Length * scenario.PathOrder];
        _derivativesTaken = Path.Length * Math.Min(scenario.PathOrder, controller.Info.PathOrder);
        _unmeasured = [.. scenario.Loop().Unmeasured.Select(each => each.State)];
        (_given, _estimated) = (new double[controller.Info.States.Count], new double[controller.Info.States.Count]);
        foreach (var (state, low, high) in scenario.Loop().Unmeasured) _estimated[state] = (low + high) / 2;
    }

    public ScenarioDrive Drive { get; }

    /// <summary>Where the outputs should be. Empty where none are tracked.</summary>
    public double[] Path { get; }

    public double[] Input { get; }

    public StepStatus Step(double time, ReadOnlySpan<double> measured)
    {
        if (_unmeasured.Length == 0) return Call(time, measured, measured);
        measured.CopyTo(_given);
        foreach (var i in _unmeasured) _given[i] = _estimated[i];
        _given.CopyTo(_estimated, 0);
        foreach (var i in _unmeasured) _given[i] = double.NaN;
        var status = Call(time, _given, _estimated);
        if (_controller is not IObservingController observer) return status;
        foreach (var i in _unmeasured) _estimated[i] = (observer.StateLow[i] + observer.StateHigh[i]) / 2;
        return status;
    }

    /// <summary>The nominal input or reference of the last step. <c>Track</c> works out its own.</summary>
    public double[] NominalOfStepAt(double time)
    {
        if (Drive != ScenarioDrive.Track) return [.. _nominal];
        if (!_controller.NominalReference.IsEmpty) return [.. _controller.NominalReference];
        var reference = new double[_nominal.Length];
        _scenario.Wish(time, reference, new double[Path.Length]);
        return reference;
    }

    private StepStatus Call(double time, ReadOnlySpan<double> measured, ReadOnlySpan<double> estimated)
    {
        switch (Drive)
        {
            case ScenarioDrive.Track:
                _scenario.PathAt(time, Path, _derivatives);
                return _controller.Track(measured, Path, _derivatives.AsSpan(0, _derivativesTaken), Input);
            case ScenarioDrive.Filter:
                if (_hostile is null) _scenario.NominalAt(time, estimated, _nominal);
                else _hostile.Next(_nominal);
                return _controller.Filter(measured, _nominal, Input);
            default:
                _scenario.Wish(time, _nominal, Path);
                return _controller.Step(measured, _nominal, Input);
        }
    }
}
