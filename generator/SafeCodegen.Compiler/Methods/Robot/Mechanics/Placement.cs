using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Where a robot's spheres and axes are, in the base's frame, and how fast its bodies move.</summary>
internal sealed class Placement(Module module, RobotDesign design)
{
    private static readonly Variable State = Library.Reads("state");

    private Procedure? _place, _move;

    /// <summary>Three numbers a sphere.</summary>
    public Variable Centers { get; } = module.Array("Centers", 3 * design.SphereCount);

    /// <summary>A screw for each body. The base's stays 0.</summary>
    public Variable Axes { get; } = module.Array("Axes", Screw.Size * design.Robot.Arm.Bodies.Count);

    /// <summary>Likewise, as <see cref="Move"/> last left them.</summary>
    public Variable Twists { get; } = module.Array("Twists", Screw.Size * design.Robot.Arm.Bodies.Count);

    /// <summary>(state): sets the centres and the axes.</summary>
    public Procedure Place => _place ??= AddPlace();

    private Arm Arm => design.Robot.Arm;

    /// <summary>The parts of each sphere's centre, and of each moving body's axis.</summary>
    public (Op[] Centers, Op[] Axes) At(Routine code, IEnumerable<Op> positions)
    {
        var posture = new Posture(Arm, code.Reals(positions));
        var centers =
            design.Robot.Spheres.SelectMany(sphere => (posture.FrameOf(sphere.Body) * sphere.Ball.Center).Parts).Ops();
        var axes = Arm.Moving.SelectMany(body => posture.AxisOf(body).Parts).Ops();
        code.Fit([.. centers, .. axes]);
        return (centers, axes);
    }

    /// <summary>Sets an array like <see cref="Axes"/>.</summary>
    public static void StoreAxes(Routine code, Variable array, IReadOnlyList<Op> parts)
    {
        for (var i = 0; i < parts.Count; i++) code[array, Screw.Size + i].Value = parts[i];
    }

    /// <summary>Sets the twists to those of joint rates that stand in an array from some place on.</summary>
    public void Move(Routine code, Variable rates, int skipped = 0) => code.Run(_move ??= AddMove(), rates, skipped);

    private Procedure AddPlace()
    {
        var code = module.Begin("PlaceSpheres", State);
        var (centers, axes) = At(code, code.First(State, Arm.Joints.Count));
        code.Store(Centers, centers);
        StoreAxes(code, Axes, axes);
        return code.Finish("Forward kinematics: each sphere's centre and each joint's axis.", Hints.KeepApart);
    }

    private Procedure AddMove()
    {
        var (rates, first) = (Library.Reads("rates"), IndexIn("first"));
        var parents = module.Indices("Parents", Arm.Bodies.Select(body => body.Parent));
        var joints = module.Indices("Drivers", Arm.Bodies.Select(body => Math.Max(0, body.Joint)));
        var code = module.Begin("MoveBodies", rates, first);
        using (code.Loop("step", Arm.Bodies.Count - 1, out var step))
        {
            var body = code.Let("body", step + 1);
            var (parent, rate) =
                (code.Let("parent", parents[body]), code.Let("rate", rates[first.Value + joints[body]]));
            var (own, carried, axis) =
                (code.Row(Twists, body, Screw.Size), code.Row(Twists, parent, Screw.Size),
                    code.Row(Axes, body, Screw.Size));
            for (var i = 0; i < Screw.Size; i++) own[i].Value = carried[i].Value + (rate * axis[i].Value);
        }

        return code.Finish("Each body's twist at these rates of the joints.");
    }
}
