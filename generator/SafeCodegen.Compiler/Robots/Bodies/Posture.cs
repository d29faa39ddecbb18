namespace SafeCodegen.Compiler.Robots;

/// <summary>An arm's forward kinematics, at given positions of its joints.</summary>
internal sealed class Posture
{
    private readonly Pose[] _moves;
    private readonly Pose?[] _frames;

    public Posture(Arm arm, IReadOnlyList<Real> positions)
    {
        Arm = arm;
        _moves = [Pose.Identity, .. arm.Bodies.Skip(1).Select(body => MoveOf(body, positions[body.Joint]))];
        _frames = new Pose?[_moves.Length];
        _frames[Arm.Base] = Pose.Identity;
    }

    public Arm Arm { get; }

    /// <summary>At positions that the build knows.</summary>
    public static Posture At(Arm arm, IEnumerable<double> positions) =>
        new(arm, [.. positions.Select(position => (Real)position)]);

    /// <summary>
    /// What the body's joint adds to its placement. The two are applied in turn, as each alone is mostly zeros.
    /// </summary>
    public Pose MoveOf(int body) => _moves[body];

    /// <summary>A body's frame in the base's.</summary>
    public Pose FrameOf(int body)
    {
        if (_frames[body] is { } known) return known;
        var own = Arm.Bodies[body];
        var (rotation, origin) = FrameOf(own.Parent) * own.Placement * _moves[body];
        return (_frames[body] = new(rotation.Named(own.Name), origin.Named(own.Name, "origin"))).Value;
    }

    public Vec3 PositionOf(Link link) => FrameOf(link.Body) * link.Frame.Origin;

    /// <summary>A body's column of the Jacobian of every body that it carries, in the base's frame.</summary>
    public Screw AxisOf(int body) => FrameOf(body).MotionOutOf(Arm.Bodies[body].Axis);

    private static Pose MoveOf(Body body, Real position)
    {
        var amount = body.Multiplier * position;
        return body.Slides
            ? new(Mat3.Identity, amount * Vec3.UnitZ)
            : new(Mat3.AboutZ(amount.Cosine().Named(body.Name, "cos"), amount.Sine().Named(body.Name, "sin")), default);
    }
}
