using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// The gains and buffers of a robot's filter. They decide how often a step is proved, and never what is.
/// </summary>
internal sealed class RobotTuning
{
    /// <summary>The share of a joint's acceleration that stopping counts on. The rest is for curves.</summary>
    private const double BrakeShare = 0.8;

    /// <summary>Below this α, weak brakes cost speed in place of time near every obstacle.</summary>
    private const double LeastAlpha = 3;

    /// <summary>
    /// The share of a last link that may go in one sample, and the most that this comes to in a second.
    /// </summary>
    private const double FallPerSample = 0.2, FastestFall = 50, FastestFallOfVelocity = 20;

    /// <summary>
    /// A measurement can be off towards a barrier in one step and away in the next, and the proof adds a third.
    /// </summary>
    private const double ErrorsKept = 4;

    /// <summary>No buffer takes more than this share of a range.</summary>
    private const double MostOfRange = 0.2;

    /// <summary>Under torque, the share of a speed that is kept back for the model's errors.</summary>
    private const double SpeedKept = 0.03;

    /// <summary>The share of the bound on a path's curvature that is kept as room to stop in.</summary>
    private const double CurveShare = 0.2;

    private readonly Spec _spec;
    private readonly MassSurvey? _survey;

    public RobotTuning(Spec spec)
    {
        _spec = spec;
        _survey = Robot.Control == RobotControl.Torque ? Robot.Survey(Robot.Payload?.Mass.Low ?? 0) : null;
        Turns = [.. Robot.Leverage().Turns().Select(turn => turn % 1 == 0 ? turn : PairGroup.Above(turn))];
        Rate = spec.Controller.Alpha?.Value
            ?? Short(Math.Min(FallPerSample / Hold, Robot.HasSpeeds ? FastestFall : FastestFallOfVelocity));
        var braking = Joints.Min(joint => BrakeShare * joint.Acceleration / joint.Speed);
        Alpha = Robot.HasSpeeds ? Digits.Down(Math.Min(Rate / 3, Math.Max(LeastAlpha, braking)), 2) : 1;
        Commands = [.. Joints.Select((_, j) => CommandLimit(j))];
        Unbalance = _survey is null ? 0 : FindUnbalance();
        Speeds = [.. Joints.Select((_, j) => SpeedLimit(j))];
        Buffers = [.. Joints.Select((joint, j) =>
            Digits.Up(Math.Min(Buffer(j), MostOfRange * joint.Range?.Width ?? double.PositiveInfinity), 2))];
    }

    /// <summary>γ: how fast a last link may fall towards its buffer.</summary>
    public double Rate { get; }

    /// <summary>α: the arm stays able to stop by braking at α times its speeds. 1 under velocity control.</summary>
    public double Alpha { get; }

    /// <summary>The longest that one input acts.</summary>
    public double Hold => _spec.SampleTime.Value + _spec.Timing.Delay.Width;

    /// <summary>From a measurement to the latest end of its input.</summary>
    public double Horizon => _spec.SampleTime.Value + _spec.Timing.Delay.High;

    /// <summary>By joint: see <see cref="Leverage.Turns"/>.</summary>
    public IReadOnlyList<double> Turns { get; }

    /// <summary>
    /// By joint, the most that the filter asks for: a speed under velocity control, else an acceleration.
    /// </summary>
    public IReadOnlyList<double> Commands { get; }

    /// <summary>By joint, the speed that the filter keeps under.</summary>
    public IReadOnlyList<double> Speeds { get; }

    /// <summary>By joint, how far from any barrier the filter keeps it.</summary>
    public IReadOnlyList<double> Buffers { get; }

    /// <summary>The net effort, in the norm of M⁻¹, at which the proof under torque is meant to hold.</summary>
    public double Unbalance { get; }

    /// <summary>How fast <c>Track</c> closes an error of position.</summary>
    public double TrackRate => Robot.HasSpeeds ? Alpha : Rate / 2;

    /// <summary>And one of speed.</summary>
    public double DampingRate => Math.Min(Rate, 4 * Alpha);

    private RobotSpec Robot => _spec.Robot!;

    private IReadOnlyList<JointSpec> Joints => Robot.Joints;

    public double Standoff(PairGroup group) => Digits.Up(group.Sweep(Buffers) + 1e-6, 2);

    /// <summary>
    /// Braking takes the joints along a straight line, and the spheres along a curve. Σ weight·speed² is the room
    /// that is kept for that.
    /// </summary>
    public IEnumerable<double> CurveWeights(PairGroup group) => group.Levers.Select((lever, j) =>
        Short(CurveShare / (Alpha * Alpha) * group.Levers.Select((other, k) =>
            Math.Min(lever * Turns[k], other * Turns[j])).Sum()));

    private static double Short(double value) => value < 1e-12 ? 0 : Digits.Nearest(value, 2);

    private double Error(int state) => _spec.States[state].Error?.Value ?? 0;

    /// <summary>What disturbances can add to a joint's command.</summary>
    private double Push(int joint) =>
        _survey?.Response(joint, [.. Joints.Select(each => each.MostDisturbance)]) ?? Joints[joint].MostDisturbance;

    private double CommandLimit(int j)
    {
        if (_survey is null || Joints[j].AccelerationIsGiven)
            return Robot.HasSpeeds ? Joints[j].Acceleration : Joints[j].Speed;

        // The proof's doubt grows with √mass·acceleration, so a light joint may accelerate as much harder.
        var heaviest = Joints.Select((joint, k) => joint.Acceleration * Math.Sqrt(_survey.Mass(k))).Max();
        return Math.Max(Joints[j].Acceleration, Short(heaviest / 2 / Math.Sqrt(_survey.Mass(j))));
    }

    private double SpeedLimit(int j)
    {
        var joint = Joints[j];
        if (!Robot.HasSpeeds) return joint.Speed;
        var kept = (ErrorsKept * (Error(Joints.Count + j) + (_spec.Timing.Delay.Width * joint.Acceleration)))
            + (Push(j) * ((2 * Horizon) + (1 / Rate))) + ((_survey is null ? 1e-3 : SpeedKept) * joint.Speed);
        return Digits.Down(
            Math.Min(joint.Speed - Math.Min(kept, joint.Speed / 2), BrakeShare * joint.Acceleration / Alpha), 4);
    }

    private double Buffer(int j)
    {
        var (joint, window) = (Joints[j], _spec.Timing.Delay.Width);
        var curving =
            Math.Min(0.1, 2 * Hold * Joints.Select((each, k) => Turns[k] * each.Speed).Sum()) * joint.Speed * Hold;
        var steady = curving + (Push(j) / (Alpha * Rate)) + (ErrorsKept * Error(j));
        if (!Robot.HasSpeeds) return steady + (2 * Horizon * Push(j)) + (2 * window * joint.Speed);

        steady += Error(Joints.Count + j) * ((2 * Horizon) + (2 / Alpha));
        return steady + (2 * Horizon * Horizon * Push(j)) + (_survey is null
            ? joint.Acceleration * ((Hold * Hold) + (4 * window * Horizon))
            : Hold * Hold * Math.Sqrt(_survey.Mobility(j)) * Unbalance);
    }

    private double FindUnbalance()
    {
        var ofCommands = Math.Sqrt(Commands.Select((command, j) => command * command * _survey!.Mass(j)).Sum());
        var ofPayload = Robot.Payload is { } payload ? Dynamics.Gravity * Math.Sqrt(payload.Mass.Width) : 0;
        return Short((2 * ofCommands) + (4 * ofPayload));
    }
}
