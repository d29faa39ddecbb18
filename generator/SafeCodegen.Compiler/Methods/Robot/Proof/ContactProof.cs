using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Proves that no gap closes during a <see cref="Motion"/>. A sphere moves by at most its sweep, Σ lever·|Δq|, and
/// strays from its first-order path by at most sweep·turn, where turn is the angle that all bodies turn through.
/// </summary>
internal sealed class ContactProof
{
    private readonly RobotFrame _frame;
    private readonly Motion _motion;
    private readonly Variable _axes;

    public ContactProof(RobotFrame frame, Motion motion)
    {
        (_frame, _motion) = (frame, motion);
        _axes = Module.Array("EnclosedAxes", Screw.Size * Arm.Bodies.Count, Scalar.Interval);
        Blur = Module.Array("Blur", 1);
        Place = AddPlace();
    }

    /// <summary>As <see cref="Placement.Place"/> at the frame's state, in intervals that round outwards.</summary>
    public Procedure Place { get; }

    /// <summary>Its one element bounds how far any placed centre is from the exact one.</summary>
    public Variable Blur { get; }

    private Module Module => _frame.Module;

    private Arm Arm => _frame.Robot.Arm;

    private ContactList Contacts => _frame.Contacts;

    /// <summary>Adds the routine that clears the truth of each obstacle that it cannot prove.</summary>
    public Procedure Add(Variable holds)
    {
        var (sweeps, loss) = (Module.Array("Sweeps", _frame.Design.Groups.Count), AddLinearLoss());
        var code = Module.Begin("ProveContacts");
        var moves = code.LetAll(_frame.Robot.Joints.Select(joint => joint.Name + " move"),
            Vectors.Each(_frame.JointCount, j => Op.Abs(code.At(_motion.Travel, j)) + code.At(_motion.Spread, j)));
        var turn = code.Let("turn", Op.Dot(_frame.Tuning.Turns, moves).Raised() + Rounding);
        var blur = code.Let("blur", (2 + turn) * code.At(Blur, 0));

        code.Remark("A pair that is not listed is beyond its reach.");
        var isCovered = code.Declare("isCovered", Op.True);
        using (code.Loop("group", _frame.Design.Groups.Count, out var group))
        {
            var sweep = code.Let("sweep", Contacts.Sweep(code, group, moves).Raised());
            code[sweeps, group].Value = sweep;
            isCovered.Value &= (sweep + blur).Raised() <= code.At(Contacts.Reaches, group);
        }

        foreach (var obstacle in _frame.Robot.Obstacles)
            code[holds, _frame.NumberOf(obstacle.Name)].Value = isCovered.Value;
        using (Contacts.Each(code, out var contact))
        {
            var (gap, group) =
                (code.Let("gap", Contacts.GapOf(code, contact)), code.Let("group", Contacts.GroupOf(code, contact)));
            var sweep = code.Let("sweep", code.At(sweeps, group));
            code.Continue((sweep + blur).Raised() <= gap);
            var linear = code.Call("linear", loss, contact, group);
            using (code.Briefly(!((linear + (sweep * turn) + blur).Raised() <= gap)))
                code[holds, Contacts.BarrierOf(code, contact)].Value = Op.False;
        }

        return code.Finish("Proves that each obstacle stays clear of the arm all through the motion.");
    }

    private Procedure AddPlace()
    {
        var code = Module.Begin("EncloseSpheres");
        var positions = code.First(_frame.Now, _frame.JointCount).Select(position => position.As(Scalar.Interval));
        var (centers, axes) = _frame.Placement.At(code, positions);
        code.Store(_frame.Placement.Centers, centers.Select(ArrayCode.Middle));
        Placement.StoreAxes(code, _frame.Placement.Axes, [.. axes.Select(ArrayCode.Middle)]);
        Placement.StoreAxes(code, _axes,
            [.. axes.Select(part => part.Type == Scalar.Number ? IntervalLowering.Near(part) : part)]);

        var widths =
            centers.Where(part => part.Type == Scalar.Interval).Select(part => part.High - part.Low).DefaultIfEmpty(0);
        var widest = Op.Reduce([.. widths], (a, b) => Op.Call(Intrinsic.Max, a, b));
        code[Blur, 0].Value = widest + (Rounding * _frame.Design.Reach);
        return code.Finish("Forward kinematics, rounded outwards: each sphere's centre and each joint's axis.",
            Hints.KeepApart);
    }

    private Procedure AddLinearLoss()
    {
        var (contact, group) = (IndexIn("contact"), IndexIn("group"));
        var joints = Module.Indices("JointsOfAxes", Arm.Bodies.Select(body => Math.Max(0, body.Joint)));
        var code = Module.Begin("BoundLinearLoss", contact, group);
        var (along, aside) = (code.Declare("along", Op.Zero(Scalar.Interval)), code.Declare("aside", 0));
        using (code.Loop("body", Arm.Bodies.Count, out var body))
        {
            var sign = code.Let("sign", Contacts.SignOf(group.Value, body));
            code.Continue(Op.Same(sign, 0));
            var joint = code.Let("joint", joints[body]);
            var slope = code.Let("slope",
                Op.Dot(Contacts.WrenchOf(code, contact.Value), code.Row(_axes, body, Screw.Size).Values()));
            along.Value += sign * code.At(_motion.Travel, joint) * slope;
            aside.Value += slope.Magnitude() * code.At(_motion.Spread, joint);
        }

        code.Return((Op.Greater(0, -along.Value.Low) + aside.Value).Raised());
        return code.Finish("The most that a contact's gap loses during the motion, to first order.", Hints.KeepApart);
    }
}
