using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// All that a safe status of a robot rests on. It judges an input, and knows nothing of how that was found.
/// </summary>
internal sealed class RobotProof
{
    private readonly RobotFrame _frame;
    private readonly Motion _motion;
    private readonly Variable _holds, _expected, _allowed;
    private readonly Procedure _enclose, _check;

    public RobotProof(RobotFrame frame, InputQueue queue)
    {
        (_frame, _motion) = (frame, new(frame, queue));
        Contacts = new(frame, _motion);
        Verdicts = new(frame);
        _holds = Module.Array("Holds", frame.Ports.Margins.Count, Scalar.Truth);
        var states = DataType.Array(Scalar.Number, StateCount);
        _expected = Module.State("Expected", states, "Where the last step's motion ends.");
        _allowed = Module.State("Allowed", states, "How far the plant can be from there.",
            Vectors.Each(StateCount, _ => Op.Infinity));
        _enclose = frame.Robot.Control == RobotControl.Torque
            ? new TorqueMotion(frame, _motion).Add()
            : _motion.AddForCommands();
        _check = AddCheck();
    }

    public ContactProof Contacts { get; }

    public BarrierVerdicts Verdicts { get; }

    private Module Module => _frame.Module;

    private int StateCount => _frame.Spec.States.Count;

    /// <summary>
    /// Whether every barrier holds while this input acts. The contacts must be listed at the frame's state.
    /// </summary>
    /// <param name="pieces">Under torque, how many the sample is cut into.</param>
    public Op Proves(Routine code, Variable input, int? pieces = null)
    {
        code.Run(_enclose, pieces is { } count ? [input, count] : [input]);
        return code.Call("holds", _check);
    }

    /// <summary>The same for the frame's state alone, with the sensors' errors.</summary>
    public Op ProvesStart(Routine code)
    {
        _motion.StandStill(code);
        return code.Call("holds", _check);
    }

    /// <summary>Keeps which barriers the last check proved.</summary>
    public void KeepVerdicts(Routine code, Op isProved)
    {
        using (code.When(isProved, "proved")) Verdicts.ProveAll(code);
        using (code.Otherwise("unproved")) Verdicts.ProveSome(code, barrier => code.At(_holds, barrier));
    }

    /// <summary>
    /// Adds the routine that gives whether the last step's motion rules this state out, and keeps this one's.
    /// </summary>
    public Procedure AddContradiction()
    {
        var code = Module.Begin("IsContradicted");
        var (found, share) = (code.Declare("found", Op.False), _frame.Spec.SampleTime.Value / _frame.Tuning.Hold);
        for (var i = 0; i < StateCount; i++)
        {
            // What a simulator's own integration may be off by is no contradiction.
            var doubt = _frame.Spec.Timing.IsIdeal ? _motion.DoubtOf(code, i) : code.At(_motion.Spread, i);
            found.Value |= Op.Abs(code.At(_frame.Now, i) - code.At(_expected, i)) > code.At(_allowed, i) + doubt + 1e-9;
            code[_expected, i].Value = code.At(_frame.Now, i) + (share * code.At(_motion.Travel, i));
            code[_allowed, i].Value = code.At(_motion.Spread, i);
        }

        code.Return(found.Value);
        return code.Finish("Whether the arm is where the last input cannot have taken it.");
    }

    /// <summary>For a step that was refused: nothing is known of the sample that follows it.</summary>
    public void Forget(Routine code)
    {
        Verdicts.ProveNone(code);
        using (code.Loop("index", StateCount, out var index)) code[_allowed, index].Value = Op.Infinity;
    }

    /// <summary>
    /// The levers hold only while each joint that slides is in its range, and under torque the motion rests on them.
    /// Pairs that never meet were proved so for the ranges of all joints.
    /// </summary>
    private void DropWhatRestsOnRanges(Routine code)
    {
        var robot = _frame.Robot;
        var sliding = robot.Arm.Bodies.Where(body => body.Slides).Select(body => robot.Joints[body.Joint]);
        var leversHold = code.Let("leversHold", AreInRange(sliding));
        var allInRange = code.Let("allInRange", AreInRange(robot.Joints.Where(joint => joint.Range is not null)));
        foreach (var obstacle in robot.Obstacles)
        {
            var isPruned = obstacle is OwnLinks
                || _frame.Design.Pairing.Watched(obstacle).Count < _frame.Design.Pairing.Measured(obstacle).Count;
            code[_holds, _frame.NumberOf(obstacle.Name)].Value &= isPruned ? allInRange : leversHold;
        }

        if (robot.Control != RobotControl.Torque || leversHold.IsFixed) return;
        using (code.When(!leversHold, "slides out")) code.Clear(_holds);

        Op AreInRange(IEnumerable<JointSpec> joints) => Op.All(joints.Distinct()
            .SelectMany(joint => new[] { joint.Name + ".min", joint.Name + ".max" })
            .Select(margin => code.At(_holds, _frame.NumberOf(margin))));
    }

    private Procedure AddCheck()
    {
        var written = _frame.Written.Select(chain =>
            (chain.Name, Proof: new WrittenBarrierProof(_frame, _motion, chain).Add())).ToList();
        var contacts = _frame.Robot.Obstacles.Count > 0 ? Contacts.Add(_holds) : null;
        var code = Module.Begin("ProveBarriers");
        foreach (var state in _frame.Spec.States.Where(state => state.Enforce))
        {
            var i = state.Symbol.Index;
            var (now, travel, spread) =
                (code.At(_frame.Now, i), code.At(_motion.Travel, i), code.At(_motion.Spread, i));
            code[_holds, _frame.NumberOf(state.Name + ".min")].Value =
                now + Op.Lesser(0, travel) - spread >= state.Range.Low;
            code[_holds, _frame.NumberOf(state.Name + ".max")].Value =
                now + Op.Greater(0, travel) + spread <= state.Range.High;
        }

        foreach (var (name, proof) in written) code[_holds, _frame.NumberOf(name)].Value = code.Call(proof);
        if (contacts is not null) code.Run(contacts);
        DropWhatRestsOnRanges(code);
        var all = code.Declare("all", Op.True);
        using (code.Loop("barrier", _frame.Ports.Margins.Count, out var barrier)) all.Value &= code.At(_holds, barrier);
        code.Return(all.Value);
        return code.Finish("Whether every barrier surely holds all through the motion.");
    }
}
