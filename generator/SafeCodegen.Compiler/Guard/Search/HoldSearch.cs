using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Looks for an input that meets the rows of a set: first the method's own, and then in ever wider boxes.</summary>
internal sealed class HoldSearch(SetFrame frame, PieceAdvance advance, ChainPlaces places, HoldRows rows, HoldNotes notes, HoldCheck check)
{
    private readonly IReadOnlyList<Attempt> _attempts = [new(Centre.Wanted, 0), .. Attempt.For(frame.Spec)];

    /// <summary>Adds the routine (state, wanted input, last input).</summary>
    public Procedure Add(MethodModel model, RowSolverCalls solver)
    {
        var (state, wanted, last) = (frame.Ports.StateIn, Input("wanted"), Input("last"));
        var (learn, solve) = (notes.AddLearn(model), AddSolve(solver));
        var code = frame.Module.Begin("SearchInput", state, wanted, last);
        var input = code.Reserve("input", frame.Ports.Input);
        using (code.Loop("attempt", _attempts.Count, out var attempt))
        {
            foreach (var (side, j) in Attempt.BoxOf(code, frame.Module, _attempts, attempt, frame.Spec, frame.Design.Units, wanted.Values, last.Values)
                .Select((side, j) => (side, j)))
            {
                var low = code.Let("low", InputReach.Clamp(side.Low, frame.Spec.Inputs[j], frame.Spec, last.Values[j]));
                var high = code.Let("high", InputReach.Clamp(side.High, frame.Spec.Inputs[j], frame.Spec, last.Values[j]));
                (code[rows.Low, j].Value, code[rows.High, j].Value, code[rows.Kink, j].Value) = (low, high, Op.Clamp(wanted.Values[j], low, high));
            }

            notes.Begin(code);
            using (code.When(attempt > 0, "starts again")) advance.Begin(code);
            code.Continue(!code.Call(rows.Enclose));
            using (code.Briefly(Op.Same(attempt, 0))) code.Run(learn, state, wanted);
            code.Break(code.Call(check.Offer, rows.Kink));
            code.Continue(Op.Same(attempt, 0));
            code.Run(solve, wanted, input);
            code.Break(code.Call(check.Offer, input));
        }

        return code.Finish("Offers the check one input after another, until one meets every row.");
    }

    private Variable Input(string name) => Variable.Parameter(name, frame.Ports.Input);

    private Procedure AddSolve(RowSolverCalls solver)
    {
        var (wanted, input) = (Input("wanted"), frame.Ports.InputOut);
        var code = frame.Module.Begin("MeetRows", wanted, input);
        solver.Begin(code, wanted.Values, rows.Low.Values, rows.High.Values);
        using (code.Loop("place", places.Count, out var place))
        {
            var need = code.Let("need", rows.NeedOf(place));
            code.Continue(!(Op.Abs(need) < Op.Infinity));
            var slopes = code.LetAll(frame.Ports.Input.Locals("slope"), rows.SlopesOf(place));
            var reserve = LinearBound.Rounding * Op.Sum(slopes.Select((slope, j) => Intervals.Magnitude(slope) * (rows.High.Values[j] - rows.Low.Values[j])));
            solver.AddRow(code, need + reserve, [.. slopes.Select(slope => slope.Low)], [.. slopes.Select(slope => slope.High)], rows.Kink.Values);
            solver.SetRank(code, notes.RankOf(place));
        }

        solver.Compromise(code);
        solver.CopyAnswer(code, code.Cells(input));
        return code.Finish("The input nearest to the wanted one that meets as many rows as can be, the nearest barriers' first.", Hints.KeepApart);
    }
}
