using SafeCodegen.Compiler.Ir;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Encloses what the joints can do while an input acts. All that time each state is within its spread of
/// now + s·travel, for one s from 0 to 1 that all states share.
/// </summary>
internal sealed class Motion(RobotFrame frame, InputQueue queue)
{
    public Variable Travel { get; } = frame.Module.Array("Travel", frame.Spec.States.Count);

    public Variable Spread { get; } = frame.Module.Array("Spread", frame.Spec.States.Count);

    private int Count => frame.JointCount;

    /// <summary>A measurement's error, with what rounding does to it and to a few sums with it.</summary>
    public Op DoubtOf(Routine code, int state) =>
        (frame.Spec.States[state].Error?.Value ?? 0) + (Rounding * Op.Abs(code.At(frame.Now, state)));

    /// <summary>Encloses only the measured state.</summary>
    public void StandStill(Routine code)
    {
        for (var i = 0; i < frame.Spec.States.Count; i++) Set(code, i, 0, DoubtOf(code, i));
    }

    public void Set(Routine code, int state, Op travel, Op spread)
    {
        code[Travel, state].Value = travel;
        code[Spread, state].Value = (spread + (Rounding * Op.Abs(travel))).Raised();
    }

    /// <summary>Adds the routine that takes the input, for a control under which the joints are integrators.</summary>
    public Procedure AddForCommands()
    {
        var input = Library.Reads("input");
        var code = frame.Module.Begin("EncloseMotion", input);
        var (hold, horizon) = (frame.Tuning.Hold, frame.Tuning.Horizon);
        foreach (var (joint, j) in frame.Robot.Joints.Select((joint, j) => (joint, j)))
        {
            var (driven, push) = (frame.Robot.HasSpeeds ? Count + j : j, horizon * joint.MostDisturbance);
            var doubt = code.Let($"{joint.Name} doubt", DoubtOf(code, driven) + queue.DoubtOf(code, j, input[j]));
            Set(code, driven, hold * input[j], doubt + push);
            if (!frame.Robot.HasSpeeds) continue;

            var bend = 0.5 * hold * hold * Op.Abs(input[j]);
            Set(code, j, hold * code.At(frame.Now, driven), DoubtOf(code, j) + (horizon * (doubt + (push / 2))) + bend);
        }

        return code.Finish("Bounds where each joint can be while this input acts.");
    }
}
