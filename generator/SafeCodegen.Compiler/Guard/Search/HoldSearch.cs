using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Looks for an input that meets the rows of a set. A single input has the tightest rows, so it tries the method's own, then
/// where the rows of each try point, and only then whole boxes.
/// </summary>
internal sealed class HoldSearch(SetFrame frame, PieceAdvance advance, ChainPlaces places, HoldRows rows, HoldNotes notes, HoldCheck check)
{
    /// <summary>How far an input that has no limits may be aimed, in its unit.</summary>
    private const double FurthestAim = 25;

    /// <summary>A fast state follows the input, and takes back some of what a row promises. So each aim asks for more.</summary>
    private static readonly double[] Overshoots = [1.25, 3, 8];

    private readonly IReadOnlyList<Attempt> _boxes = [.. Attempt.For(frame.Spec).Where(attempt => attempt != Attempt.First)];
    private readonly Variable _wanted = Variable.Parameter("wanted", frame.Ports.Input), _last = Variable.Parameter("last", frame.Ports.Input);

    /// <summary>Adds the routine (state, wanted input, last input).</summary>
    public Procedure Add(MethodModel model, RowSolverCalls solver)
    {
        var (learn, solve) = (notes.AddLearn(model), AddSolve(solver));
        var code = frame.Module.Begin("SearchInput", frame.Ports.StateIn, _wanted, _last);
        var input = code.Reserve("input", frame.Ports.Input);
        var overshoots = frame.Module.ConstantArray("Overshoots", [.. Overshoots.Select(each => (Op)each)], Overshoots.Length);
        code.Cells(input).Assign(_wanted.Values);
        using (code.Loop("aim", Overshoots.Length + 1, out var aim))
        {
            foreach (var target in new[] { rows.Low, rows.High, rows.Kink }) code.Cells(target).Assign(code.Cells(input).Values());
            notes.Begin(code);
            code.Break(!code.Call(rows.Enclose));
            using (code.Briefly(Op.Same(aim, 0))) code.Run(learn, frame.Ports.StateIn, _wanted);
            using (code.Briefly(code.Call(check.Offer, input))) code.Return();
            code.Break(Op.Same(aim, Overshoots.Length));
            SetBox(code, [.. _wanted.Values.Zip(frame.Design.Units, (value, unit) => Op.Interval(value - (FurthestAim * unit), value + (FurthestAim * unit)))]);
            code.Run(solve, _wanted, overshoots[aim], input);
            advance.Begin(code);
        }

        using (code.Loop("attempt", _boxes.Count, out var attempt))
        {
            SetBox(code, Attempt.BoxOf(code, frame.Module, _boxes, attempt, frame.Spec, frame.Design.Units, _wanted.Values, _last.Values));
            code.Cells(rows.Kink).Assign([.. _wanted.Values.Select((value, j) => Op.Clamp(value, code[rows.Low, j].Value, code[rows.High, j].Value))]);
            advance.Begin(code);
            code.Continue(!code.Call(rows.Enclose));
            code.Run(solve, _wanted, 1, input);
            code.Break(code.Call(check.Offer, input));
        }

        return code.Finish("Offers the check one input after another, until one meets every row.");
    }

    private void SetBox(Routine code, Op[] box)
    {
        foreach (var ((low, high), j) in Actuators.Reach(frame.Spec, _last.Values).Select((reach, j) => (reach, j)))
        {
            code[rows.Low, j].Value = Op.Clamp(box[j].Low, low, high);
            code[rows.High, j].Value = Op.Clamp(box[j].High, low, high);
        }
    }

    private Procedure AddSolve(RowSolverCalls solver)
    {
        var (overshoot, input) = (Variable.Parameter("overshoot", Scalar.Number), frame.Ports.InputOut);
        var code = frame.Module.Begin("MeetRows", _wanted, overshoot, input);
        solver.Begin(code, _wanted.Values, rows.Low.Values, rows.High.Values);
        using (code.Loop("place", places.Count, out var place))
        {
            var need = code.Let("need", rows.NeedOf(place));
            code.Continue(!(Op.Abs(need) < Op.Infinity));
            var slopes = code.LetAll(frame.Ports.Input.Locals("slope"), rows.SlopesOf(place));
            var reserve = LinearBound.Rounding * Op.Sum(slopes.Select((slope, j) => Intervals.Magnitude(slope) * (rows.High.Values[j] - rows.Low.Values[j])));

            // More than the box can give would only get the row dropped.
            var most = Op.Sum(slopes.Select((slope, j) => Op.Greater(
                slope.Low * (rows.High.Values[j] - rows.Kink.Values[j]), slope.High * (rows.Low.Values[j] - rows.Kink.Values[j]))));
            var asked = Op.Greater(Op.Lesser(overshoot.Value * need, most - (4 * reserve)), need);
            solver.AddRow(code, asked + reserve, [.. slopes.Select(slope => slope.Low)], [.. slopes.Select(slope => slope.High)], rows.Kink.Values);
            solver.SetRank(code, notes.RankOf(place));
        }

        solver.Compromise(code);
        solver.CopyAnswer(code, code.Cells(input));
        return code.Finish("The input nearest to the wanted one that meets as many rows as can be, the nearest barriers' first.", Hints.KeepApart);
    }
}
