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
    }

    public ScenarioDrive Drive { get; }

    /// <summary>Where the outputs should be. Empty where none are tracked.</summary>
    public double[] Path { get; }

    public double[] Input { get; }

    public StepStatus Step(double time, ReadOnlySpan<double> measured)
    {
        switch (Drive)
        {
            case ScenarioDrive.Track:
                _scenario.PathAt(time, Path, _derivatives);
                return _controller.Track(measured, Path, _derivatives.AsSpan(0, _derivativesTaken), Input);
            case ScenarioDrive.Filter:
                if (_hostile is null) _scenario.NominalAt(time, measured, _nominal);
                else _hostile.Next(_nominal);
                return _controller.Filter(measured, _nominal, Input);
            default:
                _scenario.Wish(time, _nominal, Path);
                return _controller.Step(measured, _nominal, Input);
        }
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
}
