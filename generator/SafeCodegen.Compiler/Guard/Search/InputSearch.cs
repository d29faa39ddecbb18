using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Makes one attempt after another, until an input meets every row. If none does, it goes back to the earliest attempt
/// that lost least. So the method's input is changed only as far as that buys a proof.
/// </summary>
internal sealed class InputSearch(GuardFrame guard, RowStore rows, MethodModel model, RowSolverCalls solver)
    : IInputSearch
{
    private readonly RowNotes _notes = new(guard, rows, model);
    private readonly IReadOnlyList<Attempt> _attempts = Attempt.For(guard.Spec);

    public Op Observe(Routine code, EnclosedRow row) => _notes.Observe(code, row);

    public Procedure AddSearch(Procedure enclose, InputCheck check)
    {
        var posing = new RowPosing(guard, rows, _notes, solver, check.Meets);
        var best = new Best(guard);
        var keepIfBest = AddKeepIfBest(posing, check.Meets, best);
        var (state, wanted) = (guard.Ports.StateIn, Variable.Parameter("wanted", guard.Ports.Input));
        var code = guard.Module.Begin("SearchInput", state, wanted);
        _notes.Begin(code, wanted);
        var (box, input) = (code.Reserve("box", guard.InputBox), code.Reserve("input", guard.Ports.Input));
        code.Cells(input).Assign(wanted.Values);
        code[best.NearestLost].Value = -1;
        using (code.Loop("attempt", _attempts.Count, out var attempt))
        {
            code.Cells(box).Assign(Attempt.BoxOf(
                code, guard.Module, _attempts, attempt, guard.Spec, guard.Design.Units, wanted.Values, guard.LastInput.Values));

            // The gap at a huge input would hold the plant back for long after.
            var isFirst = code.Let("isFirst", Op.Same(attempt, 0));
            _notes.LearnGaps(code, isFirst & SampleProof.AreInEnvelope(guard, wanted.Values, wanted.Values));
            code.Continue(!code.Call(enclose, state, box));
            using (code.When(isFirst, "tries wanted")) ReturnIfMet(wanted, Op.True);
            using (code.When(code.Call(posing.MeetAll, input), "found")) ReturnIfMet(input, isFirst);
            code.Run(keepIfBest, box, input);
        }

        code.Remark("No input meets every row. Keep as many barriers as can be, and do the model's best for the others.");
        using (code.When(code[best.NearestLost].Value >= 0, "had a tube"))
        {
            _notes.LearnGaps(code, Op.False);
            code.Run(enclose, state, best.Box);
            code.Run(posing.MeetMost, best.Input, Op.True);
            code.Run(check.Check, best.Input);
        }

        code.Return(Op.False);
        return code.Finish(
            "Looks for the input to apply, in boxes that are first narrow and then wide. "
            + "It gives whether the first box did, whose tube is narrow enough to learn from.");

        void ReturnIfMet(Variable candidate, Op isNarrow)
        {
            using (code.Briefly(code.Call(check.Check, candidate))) code.Return(isNarrow);
        }
    }

    private Procedure AddKeepIfBest(RowPosing posing, Procedure meets, Best best)
    {
        var box = Variable.Parameter("box", guard.InputBox);
        var input = Variable.Parameter("input", guard.Ports.Input, Passing.Ref);
        var code = guard.Module.Begin("KeepIfBest", box, input);
        code.Run(posing.MeetMost, input, Op.False);
        var (nearest, count) = (code.Declare("nearestLost", Op.Infinity), code.Declare("lostCount", 0));
        using (code.Loop("row", rows.Count, out var row))
        using (code.When(!code.Call("meets", meets, row, input) & !rows.StartsInDoubt(row), "is lost"))
        {
            nearest.Value = Op.Lesser(posing.RankOf(row), nearest.Value);
            count.Value += 1;
        }

        var (bestNearest, bestCount) = (code[best.NearestLost], code[best.LostCount]);
        var losesFewer = Op.Same(nearest.Value, bestNearest.Value) & (count.Value < bestCount.Value);
        using (code.When((nearest.Value > bestNearest.Value) | losesFewer, "is best"))
        {
            (bestNearest.Value, bestCount.Value) = (nearest.Value, count.Value);
            code.Cells(best.Box).Assign(box.Values);
            code.Cells(best.Input).Assign(code.Cells(input).Values());
        }

        return code.Finish(
            "Remembers this attempt if the nearest barrier that it loses is further away than the earlier ones', "
            + "or if it loses fewer.",
            Hints.KeepApart);
    }

    /// <summary>The attempt that has lost least so far.</summary>
    private sealed class Best(GuardFrame guard)
    {
        public Variable Box { get; } = guard.Module.Scratch("BestBox", guard.InputBox);

        public Variable Input { get; } = guard.Module.Scratch("BestInput", guard.Ports.Input);

        /// <summary>The least rank among the rows that it loses. Negative before any attempt has had a tube.</summary>
        public Variable NearestLost { get; } = guard.Module.Scratch("NearestLost", Scalar.Number);

        public Variable LostCount { get; } = guard.Module.Scratch("LostCount", Scalar.Number);
    }
}
