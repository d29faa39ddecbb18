using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Lets the search work in accelerations under torque control: effort = bias + M·acceleration, at the payload's
/// estimate. It also learns that estimate, by least squares.
/// </summary>
internal sealed class TorqueLayer
{
    // The payload's estimate forgets over about this many samples.
    private const double Memory = 200;

    // What a sample does to the pace.
    private const double Slowing = 0.98, Quickening = 1.004, LeastPace = 0.1;

    private readonly RobotFrame _frame;
    private readonly Variable _bias, _still, _posed, _lastCommand;

    public TorqueLayer(RobotFrame frame)
    {
        (_frame, Dynamics) = (frame, new(frame.Module, frame.Robot, Scalar.Number));
        _bias = Module.Array("BiasEfforts", Count);
        Pace = Module.State("Pace", Scalar.Number, "The share of their speeds that the joints may use.", 1);
        Midway = Module.Array("Midway", 2 * Count);
        _lastCommand = Module.State("LastAccelerations", DataType.Array(Scalar.Number, Count), "Of the last step.");
        _still = Module.Numbers("NoAccelerations", new double[Count]);
        _posed = Module.Array("PosedEfforts", Count, Scalar.Truth);
    }

    public DynamicsRoutines Dynamics { get; }

    /// <summary>The proof loosens with speed, so the arm slows down for as long as it is hard to prove.</summary>
    public Variable Pace { get; }

    /// <summary>The state half-way through the sample, whose dynamics give its mean accelerations best.</summary>
    public Variable Midway { get; }

    private Module Module => _frame.Module;

    private int Count => _frame.JointCount;

    public void SetMidway(Routine code) => code.Store(Midway, Vectors.Each(2 * Count, i => code.At(_frame.Now, i)
        + (_frame.Tuning.Hold / 2 * (i < Count ? code.At(_frame.Now, Count + i) : code.At(_lastCommand, i - Count)))));

    public void Remember(Routine code, Variable command) => code.Store(_lastCommand, code.First(command, Count));

    public void AdjustPace(Routine code, Op wasEasy) => code[Pace].Value =
        Op.Clamp(code[Pace].Value * Op.Select(wasEasy, Quickening, Slowing), LeastPace, 1);

    /// <summary>What damping adds to a joint's mass, as the speed changes while the effort is held.</summary>
    public double Drag(int joint) => _frame.Robot.Joints[joint].Damping * _frame.Tuning.Hold / 2;

    /// <summary>What it would then count twice, at the speed half-way.</summary>
    public Op DragCounted(Routine code, int joint) => Drag(joint) * code.At(_lastCommand, joint);

    /// <summary>Adds the routine that takes efforts, and sets an array to the accelerations that they give.</summary>
    public Procedure AddAccelerations(Variable wanted)
    {
        var (efforts, mass) = (Library.Reads("efforts"), Dynamics.Mass);
        var code = Module.Begin("FindAccelerations", efforts);
        SetMidway(code);
        code.Run(Dynamics.Efforts, Midway, _frame.Payload(code), _still, _bias);
        code.Run(Dynamics.FillMass, Midway, _frame.Payload(code));
        for (var j = 0; j < Count; j++)
        {
            code[mass.Matrix, j * (Count + 1)].Value += Drag(j);
            code[_bias, j].Value -= DragCounted(code, j);
        }

        code.Run(mass.Factor);
        using (code.Loop("joint", Count, out var joint))
            code[wanted, joint].Value = efforts[joint] - code.At(_bias, joint);
        code.Run(mass.Solve, wanted);
        code.Clear(_posed);
        return code.Finish("Forward dynamics: the mean accelerations of a sample under these efforts.");
    }

    public Op EffortOf(Routine code, Op joint, IEnumerable<Op> accelerations) =>
        code.At(_bias, joint) + Op.Dot(code.Row(Dynamics.Mass.Matrix, joint, Count).Values(), accelerations);

    /// <summary>
    /// Adds the routine that poses each effort's limit that a command breaks, and gives whether there was one.
    /// </summary>
    public Procedure AddPoseBroken(RowSolverCalls solver)
    {
        var (command, limits) = (Library.Reads("command"),
            Module.Numbers("Efforts", _frame.Robot.Joints.Select(joint => joint.Effort!.Value)));
        var code = Module.Begin("PoseBrokenEfforts", command);
        var found = code.Declare("found", Op.False);
        using (code.Loop("joint", Count, out var joint))
        {
            code.Continue(code.At(_posed, joint)
                | (Op.Abs(EffortOf(code, joint, code.First(command, Count))) <= limits[joint].Raised()));
            var slopes =
                code.LetAll(_frame.Ports.Input.Locals("slope"), code.Row(Dynamics.Mass.Matrix, joint, Count).Values());
            Op[] opposites = [.. slopes.Select(slope => -slope)];
            solver.AddRow(code, -limits[joint] - code.At(_bias, joint), slopes, slopes);
            solver.AddRow(code, code.At(_bias, joint) - limits[joint], opposites, opposites);
            (code[_posed, joint].Value, found.Value) = (Op.True, Op.True);
        }

        code.Return(found.Value);
        return code.Finish("Hands the solver the limits of each effort that this command would pass.");
    }

    /// <summary>
    /// Adds the routine that takes the efforts which were applied, learns from the last sample, and prepares the next.
    /// </summary>
    public Procedure AddLearn(Variable lastState)
    {
        var numbers = DataType.Array(Scalar.Number, Count);
        var expected = Module.State("ExpectedAccelerations", numbers, "Those of the last input, at the estimate.");
        var regressor = Module.State("PayloadEfforts", numbers, "What a kilogram more would have needed for them.");
        var weight = Module.State("PayloadWeight", Scalar.Number, "How much the last sample can show of the payload.");
        var offset = Module.State("PayloadOffset", Scalar.Number, "How far the estimate has moved since then.");
        var evidence = Module.State("PayloadEvidence", Scalar.Number, "The weights so far, the older ones fading.");
        var (efforts, response) = (Library.Reads("efforts"), Module.Array("PayloadResponse", Count));
        var (code, range) = (Module.Begin("LearnPayload", efforts), _frame.Robot.Payload!.Mass);

        var before = code.Let("before", _frame.Payload(code));
        var miss = code.Let("miss", Op.Dot(code.First(regressor, Count), Vectors.Each(Count, j =>
            ((code.At(_frame.Now, Count + j) - lastState[Count + j]) / _frame.Tuning.Hold) - code.At(expected, j))));
        using (code.When((code[weight].Value > 0) & StepFlags.AreFinite([miss, code[weight].Value]),
            "has a last sample"))
        {
            code[evidence].Value = ((1 - (1 / Memory)) * code[evidence].Value) + code[weight].Value;
            var change = (miss + (code[weight].Value * code[offset].Value)) / code[evidence].Value;
            code[_frame.Theta, 0].Value = Op.Clamp(before - change, range.Low, range.High);
        }

        code[offset].Value = _frame.Payload(code) - before;
        using (code.Loop("joint", Count, out var joint))
            code[expected, joint].Value = efforts[joint] - code.At(_bias, joint);
        code.Run(Dynamics.Mass.Solve, expected);
        code.Run(Dynamics.Efforts, Midway, before + 1, expected, regressor);
        for (var j = 0; j < Count; j++)
        {
            code[regressor, j].Value += (Drag(j) * code.At(expected, j)) - DragCounted(code, j) - efforts[j];
            code[response, j].Value = code.At(regressor, j);
        }

        code.Run(Dynamics.Mass.Solve, response);
        code[weight].Value = Op.Dot(code.First(regressor, Count), code.First(response, Count));
        Forget = routine => routine[weight].Value = 0;
        return code.Finish("Moves the payload's estimate by what the last sample's accelerations missed.");
    }

    /// <summary>For a step that was refused: the sample before the next one teaches nothing.</summary>
    public Action<Routine>? Forget { get; private set; }
}
