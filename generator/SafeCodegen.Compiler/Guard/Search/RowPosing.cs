using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The routines that hand the rows of the current box to the solver.</summary>
internal sealed class RowPosing
{
    /// <summary>In seconds. A rank must be finite.</summary>
    private const double LongestTime = 1e6;

    private readonly GuardFrame _guard;
    private readonly RowStore _rows;
    private readonly RowNotes _notes;
    private readonly RowSolverCalls _solver;
    private readonly Variable _answer;
    private readonly RowReach _reach;

    public RowPosing(GuardFrame guard, RowStore rows, RowNotes notes, RowSolverCalls solver, Procedure meets)
    {
        (_guard, _rows, _notes, _solver) = (guard, rows, notes, solver);
        _answer = Variable.Parameter("input", guard.Ports.Input, Passing.Ref);
        _reach = new(guard, rows, notes.Wanted, meets);
        var pose = AddPose(meets);
        (MeetAll, MeetMost) = (AddMeetAll(pose), AddMeetMost(pose));
    }

    /// <summary>Which of its rows each barrier is given.</summary>
    private enum Choice
    {
        Milder,
        FromRanges,
        FromMeasurement,

        /// <summary>The milder one, unless the start is in doubt, so that no row can prove the barrier.</summary>
        OnlyProvable,

        /// <summary>The milder one where an input proves the barrier, and otherwise the model's.</summary>
        ModelIfLost,
    }

    /// <summary>(ref input), giving whether it has been set to one in U that meets a row of every barrier.</summary>
    public Procedure MeetAll { get; }

    /// <summary>
    /// (ref input, helpsLost). After <see cref="MeetAll"/> has failed, it sets the input to one in U that proves as many
    /// barriers as can be, the nearest first. With helpsLost it must be such an input already, and becomes the nearest
    /// to u₁ that proves the same and does the model's best for the others.
    /// </summary>
    public Procedure MeetMost { get; }

    /// <summary>A lower one comes first.</summary>
    public Op RankOf(Op row) => Op.Clamp(_notes.TimeToCross(row), 0, LongestTime);

    private Procedure AddPose(Procedure meets)
    {
        var choice = Variable.Parameter("choice", Scalar.Index);
        var input = Variable.Parameter("input", _guard.Ports.Input);
        var code = _guard.Module.Begin("PoseRows", choice, input);
        var (box, wanted) = (_guard.Inputs.Values, _notes.Wanted.Values);
        _solver.Begin(code, wanted, [.. box.Select(side => side.Low)], [.. box.Select(side => side.High)]);
        using (code.Loop("row", _rows.Count, out var row))
        {
            var isInDoubt = code.Let("isInDoubt", _rows.StartsInDoubt(row));
            code.Continue(Op.Same(_rows.NeedFromRanges(row), RowStore.NoRow) | (Is(Choice.OnlyProvable) & isInDoubt));
            var slopes = code.LetAll(_guard.InputBox.Locals("slope"), _rows.SlopesOf(row));
            using (code.When(Is(Choice.ModelIfLost), "helps lost"))
            using (code.When(!code.Call("meets", meets, row, input) | isInDoubt, "is lost"))
            {
                var middles = slopes.Select(slope => 0.5 * (slope.Low + slope.High));
                var expected = code.LetAll(_guard.InputBox.Locals("expected slope"), middles);
                _solver.AddRow(code, _notes.ModelNeed(row), expected, expected, wanted);
                code.Continue();
            }

            var isMeasured = Op.False;
            if (_rows.HasMeasuredRows)
            {
                Op[] point = [.. input.Values.Select((given, j) => Op.Select(Is(Choice.ModelIfLost), given, wanted[j]))];
                var isMilder = MeasuredIsMilder(code, row, slopes, code.LetAll(_guard.Ports.Input.Locals("at"), point));
                isMeasured = code.Let("isMeasured", Is(Choice.FromMeasurement) | (!Is(Choice.FromRanges) & isMilder));
            }

            _solver.AddRow(
                code,
                Op.Select(isMeasured, _rows.HasMeasuredRows ? _rows.NeedFromMeasurement(row) : 0, _rows.NeedFromRanges(row)),
                [.. slopes.Select(slope => slope.Low)],
                [.. slopes.Select(slope => slope.High)],
                [.. _guard.LastInput.Values.Select(last => Op.Select(isMeasured, last, 0))]);
            _solver.SetRank(code, RankOf(row));
        }

        return code.Finish(
            "Gives the solver a row of each near barrier: the milder one (0), that from the ranges (1), that from the "
            + "measurement (2), only those that can prove it (3), or the model's where the input does not prove it (4).",
            Hints.KeepApart);

        Op Is(Choice which) => Op.Same(choice.Value, (int)which);
    }

    private Op MeasuredIsMilder(Routine code, Op row, Op[] slopes, Op[] point)
    {
        var ofRanges = RowNotes.LeastPush(slopes, point) - _rows.NeedFromRanges(row);
        var changes = point.Minus(_guard.LastInput.Values);
        var ofMeasurement = code.Let("measuredExcess", RowNotes.LeastPush(slopes, changes) - _rows.NeedFromMeasurement(row));
        return (ofMeasurement > -Op.Infinity) & !(ofRanges >= ofMeasurement);
    }

    private Procedure AddMeetAll(Procedure pose)
    {
        var code = _guard.Module.Begin("MeetAllRows", _answer);
        using (code.Briefly(!code.Call(_reach.Survey))) code.Return(Op.False);
        var choice = Op.Index((int)Choice.Milder);
        using (_rows.HasMeasuredRows ? code.Loop("choice", (int)Choice.FromMeasurement + 1, out choice) : default)
        {
            code.Run(pose, choice, _answer);
            using (code.When(_solver.Prove(code), "found"))
            {
                _solver.CopyAnswer(code, code.Cells(_answer));
                code.Return(Op.True);
            }
        }

        code.Return(Op.False);
        return code.Finish("Looks in U for the input nearest to u₁ that meets a row of every barrier.");
    }

    private Procedure AddMeetMost(Procedure pose)
    {
        var helpsLost = Variable.Parameter("helpsLost", Scalar.Truth) with { IsUniform = true };
        var code = _guard.Module.Begin("MeetMostRows", _answer, helpsLost);
        using (code.When(!helpsLost.Value & _reach.IsSettled, "has no rivals"))
            code.Cells(_answer).Assign(_reach.Suggestion.Values);
        using (code.Otherwise("needs solver"))
        {
            var choice = Op.Select(helpsLost.Value, Op.Index((int)Choice.ModelIfLost), Op.Index((int)Choice.OnlyProvable));
            code.Run(pose, choice, _answer);
            _solver.Compromise(code);
            _solver.CopyAnswer(code, code.Cells(_answer));
        }

        return code.Finish(
            "Looks in U for an input that proves as many barriers as can be, the nearest first. "
            + "Given that input, it can then do the model's best for the others.");
    }
}
