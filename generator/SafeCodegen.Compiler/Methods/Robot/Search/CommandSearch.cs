using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Finds the joint speeds or accelerations nearest to the wanted ones that keep every row, in units of the joints'
/// speeds. A fault here can cost a proof, but cannot forge one.
/// </summary>
internal sealed class CommandSearch
{
    // Each round poses the rows that the last answer breaks. Few steps need a third.
    private const int Rounds = 12;

    private readonly RobotFrame _frame;
    private readonly RowSolverCalls _solver;

    public CommandSearch(RobotFrame frame)
    {
        _frame = frame;
        var rows = RowSolverCalls.CountRows(frame.Written)
            + Math.Min(ContactRows.MostRows, frame.Contacts.Capacity) + (2 * Count);
        _solver = new(frame.Module, "Solver", [.. frame.Robot.Joints.Select(joint => joint.Speed)], rows);
        (Wanted, Command, Contacts) =
            (frame.Module.Array("Wanted", Count), frame.Module.Array("Command", Count), new(frame));
    }

    public Variable Wanted { get; }

    public Variable Command { get; }

    public ContactRows Contacts { get; }

    private int Count => _frame.JointCount;

    private RobotTuning Tuning => _frame.Tuning;

    /// <summary>Adds the routine that sets the command, and gives a status.</summary>
    /// <param name="torques">Null unless the efforts limit the command.</param>
    public Procedure Add(TorqueLayer? torques)
    {
        var (begin, needs) = (AddBegin(torques?.Pace.Value ?? 1), Contacts.AddNeeds());
        var written = _frame.Written.Select(chain => WrittenBarrierRows.Add(_frame, chain, _solver)).ToList();
        List<Procedure> posers = [Contacts.AddPoseBroken(_solver)];
        if (torques is not null) posers.Add(torques.AddPoseBroken(_solver));

        var code = _frame.Module.Begin("FindCommand");
        var status = code.Declare("status", StatusFlags.Unchanged);
        foreach (var part in written.Prepend(needs).Prepend(begin))
            code.Raise(status, StatusFlags.OutsideSafeSet, code.Call("isOutside", part));
        var (areMet, hasNewRows) =
            (code.Declare("areMet", Op.True), code.Declare("hasNewRows", written.Count > 0 ? Op.True : Op.False));
        using (code.Loop("round", Rounds, out _))
        {
            using (code.When(hasNewRows.Value, "has new rows"))
            {
                _solver.SolveOrCompromise(code, areMet, countsComfort: false);
                _solver.CopyAnswer(code, code.Cells(Command));
            }

            hasNewRows.Value = Op.Any([.. posers.Select(poser => code.Call("found", poser, Command))]);
            code.Break(!hasNewRows.Value);
        }

        code.Raise(status, StatusFlags.Infeasible, !areMet.Value);
        code.Return(status.Value);
        return code.Finish("The command nearest to the wanted one that keeps every row.");
    }

    private Procedure AddBegin(Op pace)
    {
        var code = _frame.Module.Begin("BoundJoints");
        var (lows, highs, outside) = (new Op[Count], new Op[Count], new List<Op>());
        foreach (var (joint, j) in _frame.Robot.Joints.Select((joint, j) => (joint, j)))
        {
            var (position, speed) =
                (code.At(_frame.Now, j), _frame.Robot.HasSpeeds ? code.At(_frame.Now, Count + j) : 0);
            var (limit, stop) =
                (Tuning.Commands[j], code.Name($"{joint.Name} stop", position + (speed / Tuning.Alpha)));
            var (down, up) = ((Op)limit, (Op)limit);
            if (_frame.Robot.HasSpeeds)
            {
                var kept = Tuning.Speeds[j] * pace;
                (down, up) = (Tuning.Rate * (kept + speed), Tuning.Rate * (kept - speed));
                outside.Add(Op.Abs(speed) > joint.Speed);
            }

            if (joint.Range is { } range)
            {
                var buffer = Tuning.Buffers[j] + (8 * Rounding * range.ToInterval().Magnitude);
                down = Op.Lesser(down, Allowed(stop - range.Low - buffer, -speed, limit));
                up = Op.Lesser(up, Allowed(range.High - stop - buffer, speed, limit));
                outside.Add((Op.Lesser(position, stop) < range.Low) | (Op.Greater(position, stop) > range.High));
            }

            lows[j] = code.Let($"{joint.Name} low", Op.Clamp(-down, -limit, limit));
            highs[j] = code.Let($"{joint.Name} high", Op.Clamp(up, lows[j], limit));
        }

        var wanted = code.First(Wanted, Count);
        _solver.Begin(code, wanted, lows, highs);
        code.Store(Command, wanted.Select((value, j) => Op.Clamp(value, lows[j], highs[j])));
        code.Return(Op.Any(outside));
        return code.Finish("Starts a problem with the bounds that keep each joint's range and speed. Gives whether "
            + "one is past them.");
    }

    /// <summary>The most command towards the end of a range, from the room that is left after braking.</summary>
    private Op Allowed(Op room, Op speed, double limit) =>
        Op.Greater(Tuning.Alpha * Tuning.Rate * room, -ContactRows.PushShare * limit) - (Tuning.Alpha * speed);
}
