using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// The inputs that a delay keeps on their way, and what they do to the joints before a new one can act.
/// </summary>
internal sealed class InputQueue
{
    private readonly RobotFrame _frame;
    private readonly int _length;
    private readonly Variable? _sent;

    public InputQueue(RobotFrame frame)
    {
        _frame = frame;
        _length = Delay.High == 0 ? 0 : (int)Math.Floor(Delay.High / SampleTime) + 1;
        if (_length == 0) return;
        _sent = frame.Module.State(
            "Sent", DataType.Array(Scalar.Number, _length * frame.JointCount), "The last inputs, the newest first.");
    }

    private ValueRange Delay => _frame.Spec.Timing.Delay;

    private double SampleTime => _frame.Spec.SampleTime.Value;

    /// <summary>
    /// Sets the frame's state to where the joints are after the shortest delay, if every input has that.
    /// </summary>
    public void Predict(Routine code)
    {
        var (now, count) = (_frame.X.ToArray(), _frame.JointCount);
        for (var j = 0; j < count; j++)
        {
            if (_frame.Robot.HasSpeeds) now[j] += Delay.Low * now[count + j];
            for (var age = 0; age < _length; age++)
            {
                var time = Math.Min(SampleTime, Delay.Low - (age * SampleTime));
                if (time <= 1e-15 * SampleTime) break;
                now[_frame.Robot.HasSpeeds ? count + j : j] += time * Sent(code, age, j);
                if (_frame.Robot.HasSpeeds) now[j] += time * ((age * SampleTime) + (time / 2)) * Sent(code, age, j);
            }
        }

        code.Store(_frame.Now, now);
    }

    /// <summary>
    /// How far the integral of a joint's inputs can be from that prediction: each change of input can come later than
    /// was taken, by the delay's width.
    /// </summary>
    public Op DoubtOf(Routine code, int joint, Op newest)
    {
        Op[] inputs = [newest, .. Enumerable.Range(0, _length).Select(age => Sent(code, age, joint))];
        var changes = Op.Sum(inputs.Zip(inputs.Skip(1), (later, earlier) => Op.Abs(later - earlier)));
        return (Delay.Width * changes) + (Rounding * (Delay.High * _frame.Tuning.Commands[joint]));
    }

    public void Push(Routine code, IReadOnlyList<Op> input)
    {
        for (var i = (_length * input.Count) - 1; i >= 0; i--)
            code[_sent!, i].Value = i < input.Count ? input[i] : code.At(_sent!, i - input.Count);
    }

    private Op Sent(Routine code, int age, int joint) => code.At(_sent!, (age * _frame.JointCount) + joint);
}
