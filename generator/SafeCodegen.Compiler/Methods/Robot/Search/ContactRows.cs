using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// A row for each contact, formed only once a command breaks it. Under velocity control its link is the gap. Otherwise
/// it is gap + gap'/α − Σ weight·speed²: the gap that is left after braking at α times the speeds, which that braking
/// never lowers, so all rows can be met at once.
/// </summary>
internal sealed class ContactRows
{
    /// <summary>The most that go to the solver in one step.</summary>
    public const int MostRows = 96;

    /// <summary>The share of its commands that may go into moving a joint back out of a buffer.</summary>
    public const double PushShare = 0.25;

    // A lever is a bound, and spheres seldom come at more than this share of what it allows. A row that comes late
    // only acts more abruptly. The way to stop in takes no such share, or a link could be negative before its row came.
    private const double UsualShare = 0.5;

    private readonly RobotFrame _frame;
    private readonly Variable _needs, _pushes, _buffers, _curves, _posed;
    private readonly Variable? _weights;

    public ContactRows(RobotFrame frame)
    {
        _frame = frame;
        _needs = Module.Array("ContactNeeds", Contacts.Capacity);
        _pushes = Module.Array("ContactPushes", Contacts.Capacity);
        _buffers = Module.Array("GroupBuffers", Groups.Count);
        _curves = Module.Array("GroupCurves", Groups.Count);
        _posed = Module.Array("PosedContacts", 1, Scalar.Index);
        _weights = frame.Robot.HasSpeeds ? Module.Rows("CurveWeights", Groups.Select(Tuning.CurveWeights)) : null;
    }

    private Module Module => _frame.Module;

    private RobotTuning Tuning => _frame.Tuning;

    private ContactList Contacts => _frame.Contacts;

    private List<PairGroup> Groups => _frame.Design.Groups;

    private int Count => _frame.JointCount;

    /// <summary>Adds the routine that says how near a pair must be to be listed, given the placement's blur.</summary>
    public Procedure AddReaches()
    {
        var time = Math.Max(UsualShare / Tuning.Rate, 2 * Tuning.Horizon);
        var standoffs = Module.Numbers("Standoffs", Groups.Select(Tuning.Standoff));
        var ahead = Module.Numbers("Lookaheads", Groups.Select(group =>
            Digits.Up((time * group.Sweep(_frame.Robot.Joints.Select(joint => joint.Speed)))
                + (4 * Tuning.Standoff(group)), 2)));
        var blur = NumberIn("blur");
        var code = Module.Begin("SetReaches", blur);
        var speeds = _weights is null
            ? []
            : code.LetAll(Names("speed"), code.First(_frame.Now, Count, skipped: Count).Select(Op.Abs));
        using (code.Loop("group", Groups.Count, out var group))
        {
            var buffer = code.Let("buffer",
                standoffs[group] + (4 * blur.Value) + Curve(code, group, speeds.Select(speed => speed * speed)));
            var stopping = _weights is null ? 0 : Contacts.Sweep(code, group, speeds) / Tuning.Alpha;
            code[_buffers, group].Value = buffer;
            code[Contacts.Reaches, group].Value = buffer + ahead[group] + stopping;
        }

        return code.Finish("For each two bodies: the gap that the filter keeps, and that within which it looks.");
    }

    /// <summary>Adds the routine that finds each row's need, and gives whether a gap or its link is negative.</summary>
    public Procedure AddNeeds()
    {
        var code = Module.Begin("FindContactNeeds");
        var isOutside = code.Declare("isOutside", Op.False);
        code[_posed, 0].Value = 0;
        if (_weights is not null) _frame.Placement.Move(code, _frame.Now, skipped: Count);
        using (Contacts.Each(code, out var contact))
        {
            var (gap, group) =
                (code.Let("gap", Contacts.GapOf(code, contact)), code.Let("group", Contacts.GroupOf(code, contact)));
            var rate = _weights is null ? 0 : code.Let("rate", Contacts.RateOf(code, contact, group));
            var link = code.Let("link", gap + (rate / Tuning.Alpha));
            var room = code.Let("room", link - code.At(_buffers, group));
            isOutside.Value |= Op.Lesser(gap, link) < 0;
            code[_needs, contact].Value = -Tuning.Alpha * ((Tuning.Rate * room) + rate);
            code[_pushes, contact].Value = Tuning.Alpha * Tuning.Rate * Op.Greater(-room, 0);
        }

        code.Return(isOutside.Value);
        return code.Finish(
            "What each contact needs of the command, and how much of that only moves it back out of its buffer.");
    }

    /// <summary>
    /// Adds the routine that hands the solver each row that a command breaks, and gives whether there was one.
    /// </summary>
    public Procedure AddPoseBroken(RowSolverCalls solver)
    {
        var (pose, command) = (AddPose(solver), Library.Reads("command"));
        var code = Module.Begin("PoseBrokenContacts", command);
        var found = code.Declare("found", Op.False);
        _frame.Placement.Move(code, command);
        if (_weights is not null)
        {
            var powers = code.LetAll(Names("power"),
                Vectors.Each(Count, j => 2 * Tuning.Alpha * code.At(_frame.Now, Count + j) * command[j]));
            using (code.Loop("group", Groups.Count, out var group))
                code[_curves, group].Value = Curve(code, group, powers);
        }

        using (Contacts.Each(code, out var contact))
        {
            var group = code.Let("group", Contacts.GroupOf(code, contact));
            var given = Contacts.RateOf(code, contact, group) - (_weights is null ? 0 : code.At(_curves, group));
            using var isBroken =
                code.When((given < code.At(_needs, contact)) & (code.At(_posed, 0) < MostRows), "broken");
            code.Run(pose, contact, group);
            found.Value = Op.True;
        }

        code.Return(found.Value);
        return code.Finish("Hands the solver each contact's row that this command breaks.");
    }

    private IEnumerable<string> Names(string suffix) => _frame.Robot.Joints.Select(joint => $"{joint.Name} {suffix}");

    private Op Curve(Routine code, Op group, IEnumerable<Op> values) =>
        _weights is null ? 0 : Op.Dot(code.Row(_weights, group, Count).Values(), values);

    private Procedure AddPose(RowSolverCalls solver)
    {
        var (contact, group) = (IndexIn("contact"), IndexIn("group"));
        var code = Module.Begin("PoseContact", contact, group);
        var slopes =
            code.LetAll(Names("slope"), Contacts.SlopesOf(code, contact.Value, group.Value).Select((slope, j) =>
            _weights is null
                ? slope
                : slope - (2 * Tuning.Alpha * _weights[(group.Value * Count) + j] * code.At(_frame.Now, Count + j))));
        var wanted = code.At(_pushes, contact.Value);
        var push = code.Let("push", Op.Lesser(wanted, PushShare * Op.Dot(Tuning.Commands, slopes.Select(Op.Abs))));
        solver.AddRow(code, code.At(_needs, contact.Value) - wanted + push, slopes, slopes);
        solver.SetComfort(code, push);
        code[_needs, contact.Value].Value = -Op.Infinity;
        code[_posed, 0].Value += 1;
        return code.Finish("Forms a contact's row.", Hints.KeepApart);
    }
}
