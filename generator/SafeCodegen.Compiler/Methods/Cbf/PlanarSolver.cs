using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>
/// The quadratic program for two inputs, in closed forms. Where the answer for some rows breaks another, the answer for all of
/// them lies on that row's line (Seidel's lemma). So it adds the row that is broken most, and slides along its line into the box
/// and the rows that came before. What it cannot settle in a few rounds, such as a conflict, it leaves to the general solver.
/// </summary>
internal sealed class PlanarSolver
{
    private const int MostRows = 4;

    /// <summary>It aims this many roundings of a row's terms inside the row, so that the answer passes a check with no tolerance.</summary>
    private const double Roundings = 8;

    private static readonly Variable[] Box =
        [.. new[] { "firstLowest", "firstHighest", "secondLowest", "secondHighest" }.Select(name => Variable.Parameter(name, Scalar.Number))];

    private readonly CbfFrame _frame;
    private readonly RowArrays _arrays;

    /// <summary>The aim and the two slopes of each row that has been added.</summary>
    private readonly Variable _added;
    private readonly Routine _code;
    private readonly Procedure _procedure;

    public PlanarSolver(CbfFrame frame, RowArrays arrays)
    {
        (_frame, _arrays) = (frame, arrays);
        _added = frame.Module.Scratch("AddedRows", DataType.Array(Scalar.Number, 3 * MostRows));
        var tables = arrays.Layout.Groups.Where(placed => placed.Group.Table is not null)
            .Select(placed => AddSlackOfRows(placed.Group, placed.Start)).ToList();
        var input = Variable.Parameter("input", frame.Ports.Input, Passing.Ref);
        var firstSlack = Variable.Parameter("slackOfInput", Scalar.Number);
        _code = frame.Module.Begin("SolveInPlane", [frame.Ports.Nominal, input, firstSlack, .. Box]);
        var leastSlack = _code.Declare("leastSlack", firstSlack.Value);
        using (_code.Loop("round", MostRows, out var round))
        {
            var point = Add(TakeWorst(leastSlack.Value), round);
            _code.Break(!IsSound(point));
            leastSlack.Value = LeastSlackAt(point, tables);
            using (_code.When(leastSlack.Value >= 0, "meets all"))
            {
                _code.Cells(input).Assign(point);
                _code.Return(Op.True);
            }
        }

        _code.Return(Op.False);
        _procedure = _code.Finish(
            "Moves the input from the point of the box nearest to the nominal one, to the nearest that meets every row. "
            + "False if it could not.",
            Hints.KeepApart);
    }

    private Op[] Nominal => _frame.Ports.Nominal.Values;

    private IReadOnlyList<double> Units => _frame.Design.Units;

    /// <summary>Gives whether the input is settled, provided that the box is not empty.</summary>
    /// <param name="leastSlack">The least of <see cref="RowArrays.Slacks"/>, which are those of the input.</param>
    public Op Call(Routine code, Variable input, Op leastSlack, Op[] lowest, Op[] highest) => code.Call(
        "isSettled", _procedure, _frame.Ports.Nominal, input, leastSlack, lowest[0], highest[0], lowest[1], highest[1]);

    private static Op Over(Op dividend, Op divisor) => Op.AsWritten(OpKind.Divide, dividend, divisor);

    private static Op Clamp(Op value, int input) => Op.Clamp(value, Box[2 * input].Value, Box[(2 * input) + 1].Value);

    /// <param name="row">Its need, and then its slopes.</param>
    private static Op SlackOf(Op[] row, IEnumerable<Op> point) => Op.Dot(row.Skip(1), point) - row[0];

    private Procedure AddSlackOfRows(BarrierGroup<CbfRow> group, int start)
    {
        Variable[] point = [Variable.Parameter("first", Scalar.Number), Variable.Parameter("second", Scalar.Number)];
        var (code, table) = (_frame.Module.Begin("SlackOf" + group.Name, point), group.Table!);
        var rows = code.Views(_arrays.Rows, start, table.PaddedCount);
        var slacks = code.View("slacks", _arrays.Slacks!, start, table.PaddedCount);
        var least = new RowMinimum(code, table, "slack", 1);
        using (code.EachRow(table))
        {
            var slack = SlackOf(code.Cells(rows, Table.Row.Value).Values(), point.Select(input => input.Value));
            code[slacks, Table.Row.Value].Value = least.Take(slack);
        }

        code.Return(least.Value);
        return code.Finish($"Writes down by how much an input meets {group.Subject}, and gives the least.", group.Hints);
    }

    private Op LeastSlackAt(Op[] point, List<Procedure> tables)
    {
        List<Op> parts = [.. tables.Select(table => _code.Call("partSlack", table, point[0], point[1]))];
        var start = _arrays.Layout.Groups.Sum(placed => placed.Group.Table?.Rows.Count ?? 0);
        if (start == _arrays.Layout.Count) return Minimum.Of(parts);

        var least = _code.Declare("least", 1);
        using (_code.Loop("row", _arrays.Layout.Count - start, out var row))
        {
            var slack = _code.Let("slack", SlackOf(_code.Cells(_arrays.Rows, row + start).Values(), point));
            (_code[_arrays.Slacks!, row + start].Value, least.Value) = (slack, Op.Lesser(least.Value, slack));
        }

        return Minimum.Of([.. parts, least.Value]);
    }

    /// <summary>The need and the slopes of the row with the least slack. They are NaN if no slack is a number.</summary>
    private Op[] TakeWorst(Op leastSlack)
    {
        var worst = _code.DeclareAll(["need", "first slope", "second slope"], Vectors.Each(3, _ => Limit.NotANumber));
        var slacks = _code.View("slacks", _arrays.Slacks!, 0, _arrays.Layout.Count);
        using (_code.Loop("row", _arrays.Layout.Count, out var row))
        using (_code.When(_code[slacks, row].Value <= leastSlack, "is worst"))
        {
            worst.Assign(_code.Cells(_arrays.Rows, row).Values());
            _code.Break();
        }

        return worst.Values();
    }

    /// <summary>The nearest point of a row's line that is in the box and meets the rows that were added before it.</summary>
    private Op[] Add(Op[] row, Op round)
    {
        Op[] slopes = [row[1], row[2]];
        var terms = _code.LetAll(["first term", "second term"], slopes.Select((slope, j) => slope * Nominal[j]));
        var size = _code.Let("size", Op.Sum(terms.Prepend(row[0]).Select(Op.Abs)));
        var need = _code.Let("aim", row[0] + (Roundings * (Op)Limit.Epsilon * size));
        var point = _code.DeclareAll(["first", "second"], SlideIntoBox(need, slopes, terms));
        using (_code.Loop("earlier", round, out var earlier))
        {
            _code.Remark("Then to where the line meets each earlier row that the point breaks.");
            var other = _code.LetAll(["other need", "other first", "other second"], Vectors.Each(3, i => _code[_added, (3 * earlier) + i].Value));
            _code.Continue(Op.Dot(other.Skip(1), point.Values()) >= other[0]);
            var products = _code.LetAll(["diagonal", "antidiagonal"], [slopes[0] * other[2], slopes[1] * other[1]]);
            var determinant = _code.Let("determinant", products[0] - products[1]);
            var lost = _code.Let("cancellation", Over(products[0], determinant));
            using (_code.When(!(lost * lost < Limit.MostCancellation), "are nearly parallel")) _code.Return(Op.False);
            point[0].Value = Over((need * other[2]) - (slopes[1] * other[0]), determinant);
            point[1].Value = Over((slopes[0] * other[0]) - (need * other[1]), determinant);
        }

        for (var i = 0; i < row.Length; i++) _code[_added, (3 * round) + i].Value = i == 0 ? need : row[i];
        return point.Values();
    }

    /// <param name="terms">The slopes times the nominal inputs.</param>
    private Op[] SlideIntoBox(Op need, Op[] slopes, Op[] terms)
    {
        _code.Remark("The nearest point of that row's line, then along the line into the box: first in one input, then in the other.");
        Op[] pulls = [slopes[0], Units[1] * Units[1] / (Units[0] * Units[0]) * slopes[1]];

        // The division needs only the slopes, so it runs while the aim is worked out.
        var inverse = _code.Let("inverse", Over(1, Op.Dot(slopes, pulls)));
        var lack = _code.Let("lack", need - Op.Sum(terms));
        var moves = _code.LetAll(["first pull", "second pull"], pulls.Select(pull => lack * pull));
        var foot = _code.LetAll(["first foot", "second foot"], Nominal.Select((value, j) => value + (moves[j] * inverse)));
        var clipped = _code.Let("clipped", Clamp(foot[0], 0));
        var partner = _code.Let("partner", Op.Select(Op.Same(clipped, foot[0]), foot[1], Over(need - (slopes[0] * clipped), slopes[1])));
        var second = _code.Let("clippedPartner", Clamp(partner, 1));
        return [Op.Select(Op.Same(second, partner), clipped, Over(need - (slopes[1] * second), slopes[0])), second];
    }

    /// <summary>Whether the point is in the box. A huge nominal input would have left only rounding after the move.</summary>
    private Op IsSound(Op[] point)
    {
        var size = _code.Name("reach", Op.Dot(Units.Concat(Units).Select(unit => 1 / unit), Nominal.Concat(point).Select(Op.Abs)));
        var inBox = point.Select((value, j) => (Box[2 * j].Value <= value) & (value <= Box[(2 * j) + 1].Value));
        return _code.Name("isSound", Op.All(inBox) & (size * size < Limit.MostCancellation));
    }
}
