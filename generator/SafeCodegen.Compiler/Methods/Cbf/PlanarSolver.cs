using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// The quadratic program for two inputs, in closed forms. Where the answer for some rows breaks another, the answer for all of
/// them lies on that row's line (Seidel's lemma). So it adds the row that is broken most, and slides along its line into the box
/// and the rows that came before. What it cannot settle in a few rounds, such as a conflict, it leaves to the general solver.
/// </summary>
internal sealed class PlanarSolver
{
    private const int MostRows = 4;

    /// <summary>A row that has been met is eased by this many roundings of its terms, so that it is not found again.</summary>
    private const double Roundings = 1024;

    private static readonly Variable[] Box =
        [.. new[] { "firstLowest", "firstHighest", "secondLowest", "secondHighest" }.Select(name => Variable.Parameter(name, Scalar.Number))];

    private readonly CbfFrame _frame;
    private readonly Variable _input;

    /// <summary>The need and the two slopes of each row that has been added.</summary>
    private readonly Variable _added;
    private readonly Routine _code;
    private readonly Variable[] _rows;
    private readonly Procedure _procedure;

    public PlanarSolver(CbfFrame frame, RowArrays arrays)
    {
        _frame = frame;
        _input = Variable.Parameter("input", frame.Ports.Input, Passing.Ref);
        _added = frame.Module.Scratch("AddedRows", DataType.Array(Scalar.Number, 3 * MostRows));
        _code = frame.Module.Begin("SolveInPlane", [frame.Ports.Nominal, _input, .. Box]);
        _rows = [.. arrays.All.Select(array => _code.View(array.Name, array, 0, arrays.Count))];
        var point = _code.DeclareAll(["first", "second"], _code.Cells(_input).Values());
        using (_code.Loop("round", MostRows + 1, out var round))
        {
            var worst = FindWorst(arrays.Count, point.Values());
            using (_code.When(worst < 0, "meets all"))
            {
                _code.Cells(_input).Assign(point.Values());
                _code.Return(Op.True);
            }

            _code.Break(Op.Same(round, MostRows));
            Add(worst, round, point);
            _code.Break(!IsSound(point.Values()));
        }

        _code.Return(Op.False);
        _procedure = _code.Finish(
            "Moves the input from the point of the box nearest to the nominal one, to the nearest that meets every row. False if it could not.",
            Hints.KeepApart);
    }

    private IReadOnlyList<Op> Nominal => _frame.Ports.Nominal.Values;

    private IReadOnlyList<double> Units => _frame.Design.Units;

    /// <summary>Gives whether the input is settled, provided that the box is not empty.</summary>
    public Op Call(Routine code, Variable input, Op[] lowest, Op[] highest) =>
        code.Call("isSettled", _procedure, _frame.Ports.Nominal, input, lowest[0], highest[0], lowest[1], highest[1]);

    private static Op Over(Op dividend, Op divisor) => Op.AsWritten(OpKind.Divide, dividend, divisor);

    private static Op Clamp(Op value, int input) => Op.Clamp(value, Box[2 * input].Value, Box[(2 * input) + 1].Value);

    /// <summary>The row that the point breaks most, or −1.</summary>
    private Op FindWorst(int count, Op[] point)
    {
        var (worst, leastSlack) = (_code.Declare("worst", Op.Index(-1)), _code.Declare("leastSlack", 0));
        using (_code.Loop("row", count, out var row))
        {
            var slack = _code.Let("slack", Op.Dot(_rows.Skip(1).Select(slopes => _code[slopes, row].Value), point) - _code[_rows[0], row].Value);
            using (_code.When(slack < leastSlack.Value, "is worse")) (worst.Value, leastSlack.Value) = (row, slack);
        }

        return worst.Value;
    }

    private void Add(Op row, Op round, Cell[] point)
    {
        var values = _code.LetAll(["need", "first slope", "second slope"], _rows.Select(array => _code[array, row].Value));
        var (need, slopes) = (values[0], new[] { values[1], values[2] });
        SlideIntoBox(need, slopes, point);
        using (_code.Loop("earlier", round, out var earlier))
        {
            _code.Remark("Then to where the line meets each earlier row that the point breaks.");
            var other = _code.LetAll(["other need", "other first", "other second"], Vectors.Each(3, i => _code[_added, (3 * earlier) + i].Value));
            _code.Continue(Op.Dot(other.Skip(1), point.Values()) >= other[0]);
            var determinant = _code.Let("determinant", (slopes[0] * other[2]) - (slopes[1] * other[1]));
            point[0].Value = Over((need * other[2]) - (slopes[1] * other[0]), determinant);
            point[1].Value = Over((slopes[0] * other[0]) - (need * other[1]), determinant);
        }

        for (var i = 0; i < values.Length; i++) _code[_added, (3 * round) + i].Value = values[i];
        var size = Op.Abs(need) + Op.Dot(Units, slopes.Select(Op.Abs));
        _code[_rows[0], row].Value = need - (Roundings * (Op)Limit.Epsilon * size);
    }

    private void SlideIntoBox(Op need, Op[] slopes, Cell[] point)
    {
        _code.Remark("The nearest point of that row's line, then along the line into the box: first in one input, then in the other.");
        Op[] pulls = [slopes[0], Units[1] * Units[1] / (Units[0] * Units[0]) * slopes[1]];
        var move = _code.Let("move", (need - Op.Dot(slopes, Nominal)) / Op.Dot(slopes, pulls));
        var foot = _code.LetAll(["first foot", "second foot"], Nominal.Select((value, j) => value + (move * pulls[j])));
        var clipped = _code.Let("clipped", Clamp(foot[0], 0));
        var partner = _code.Let("partner", Op.Select(Op.Same(clipped, foot[0]), foot[1], Over(need - (slopes[0] * clipped), slopes[1])));
        var second = _code.Let("clippedPartner", Clamp(partner, 1));
        point[0].Value = Op.Select(Op.Same(second, partner), clipped, Over(need - (slopes[1] * second), slopes[0]));
        point[1].Value = second;
    }

    /// <summary>Whether the point is in the box. A huge nominal input would have left only rounding after the move.</summary>
    private Op IsSound(Op[] point)
    {
        var size = Op.Sum(Nominal.Concat(point).Select((value, j) => Op.Abs(value) / Units[j % 2]));
        var inBox = point.Select((value, j) => (Box[2 * j].Value <= value) & (value <= Box[(2 * j) + 1].Value));
        return _code.Name("isSound", Op.All(inBox) & (size * size < Limit.MostCancellation));
    }
}
