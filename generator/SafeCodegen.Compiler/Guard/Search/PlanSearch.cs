using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Chooses U, and in it the input that is nearest to the nominal one. Only the rows' own check makes that a plan.</summary>
internal sealed class PlanSearch
{
    /// <summary>In a step, a barrier's least margin may lose this share of what it has above its buffer.</summary>
    private const double Pace = 0.1;

    /// <summary>A row's buffer, in what one unit of each input does to it.</summary>
    private const double Buffer = 3;

    private const int RowsPerInput = 4, SpareRows = 8;

    /// <summary>For each attempt, how many units U reaches from the law's own input.</summary>
    private static readonly double[] Radii = [2, 0.2];

    private readonly SetFrame _frame;
    private readonly PlanRows _rows;
    private readonly RowSolverCalls _solver;
    private readonly Procedure _nearest;

    public PlanSearch(SetFrame frame, PlanRows rows)
    {
        (_frame, _rows) = (frame, rows);
        _solver = new(frame.Module, "PlanSolver", frame.Design.Units, MostRows);
        _nearest = AddNearest();
    }

    public static int AttemptCount => Radii.Length;

    private int MostRows => SpareRows + (RowsPerInput * _frame.Spec.Inputs.Count);

    /// <summary>A margin above this many times its slope on a candidate's symbol cannot bind.</summary>
    public static Op ReachOf(double unit, Op radius) => (Buffer * unit / radius) + (2 / Pace);

    public void ChooseBox(Routine code, Op attempt, IReadOnlyList<Op> lawInput, IReadOnlyList<Op> last)
    {
        var radius = code.Let("radius", _frame.Module.ConstantArray("CandidateRadii", [.. Radii.Select(each => (Op)each)], Radii.Length)[attempt]);
        foreach (var (input, j) in _frame.Spec.Inputs.Select((input, j) => (input, j)))
        {
            var reach = radius * _frame.Design.Units[j];
            code[_rows.Low, j].Value = InputReach.Clamp(lawInput[j] - reach, input, _frame.Spec, last[j]);
            code[_rows.High, j].Value = InputReach.Clamp(lawInput[j] + reach, input, _frame.Spec, last[j]);
        }
    }

    /// <summary>Moves the input to approach every barrier gently, and then as little as the proof needs.</summary>
    public void Move(Routine code, Variable input)
    {
        code.Run(_nearest, input, Op.True);
        code.Run(_nearest, input, Op.False);
    }

    private Procedure AddNearest()
    {
        var (ports, isGentle) = (_frame.Ports, Variable.Parameter("isGentle", Scalar.Truth));
        var input = Variable.Parameter("input", ports.Input, Passing.Ref);
        var code = _frame.Module.Begin("MoveToRows", input, isGentle);
        _solver.Begin(code, code.Cells(input).Values(), _rows.Low.Values, _rows.High.Values);
        code.Cells(input).Assign([.. code.Cells(input).Values().Select((value, j) => Op.Clamp(value, _rows.Low.Values[j], _rows.High.Values[j]))]);
        var scales = code.LetAll(ports.Input.Locals("scale"), _frame.Design.Units.Select((unit, j) => unit / _rows.Radius.Values[j]));
        var reserve = code.Let("reserve", Op.Sqrt(Limit.Epsilon));

        code.Remark("There are many rows, and few matter: add the one that is most broken, in units of the inputs.");
        var shortfall = code.Declare("shortfall", 0);
        using (code.Loop("added", MostRows, out _))
        {
            var place = code.LetAll(ports.Input.Locals("place"), _rows.PlaceOf(code.Cells(input).Values()));
            var (worst, worstRow) = (code.Declare("worst", shortfall.Value + (0.5 * reserve)), code.Declare("worstRow", Op.Index(-1)));
            using (code.Loop("index", _rows.Count, out var index))
            {
                var (row, authority, need) = Describe(index);
                var lack = code.Let("lack", need - Op.Dot(row.Slopes, place));
                using var isWorse = code.When((lack > worst.Value * authority) & (isGentle.Value | (row.Floor < 0)), "is worse");
                (worst.Value, worstRow.Value) = (lack / authority, index);
            }

            code.Break(worstRow.Value < 0);
            var added = Describe(worstRow.Value);
            Op[] slopes = [.. added.Row.Slopes.Select((slope, j) => slope / _rows.Radius.Values[j])];
            _solver.AddRow(code, code.Let("need", added.Need), slopes, slopes, _rows.Centre.Values);
            _solver.Solve(code);
            _solver.CopyAnswer(code, code.Cells(input));
            var left = added.Need - Op.Dot(added.Row.Slopes, _rows.PlaceOf(code.Cells(input).Values()));
            shortfall.Value = Op.Greater(left / added.Authority, shortfall.Value);
        }

        return code.Finish("Moves the input to the nearest one in U that meets the rows, or comes closest.");

        (PlanRows.Row Row, Op Authority, Op Need) Describe(Op index)
        {
            var row = _rows.At(code, index);
            var authority = code.Name("authority", Op.Dot(row.Slopes.Select(Op.Abs), scales));
            var least = Op.Greater(_rows.Leasts[row.Group], 0);
            var gentle = ((1 - Pace) * least) + (Pace * Buffer * authority) - row.MarginAt(_rows.LawPlace.Values) + Op.Dot(row.Slopes, _rows.LawPlace.Values);
            return (row, authority, Op.Select(isGentle.Value, gentle, (reserve * authority) - row.Base));
        }
    }
}
