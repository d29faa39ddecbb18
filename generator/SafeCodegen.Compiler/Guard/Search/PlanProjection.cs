using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The quadratic programs over a rollout's rows: one to approach each barrier gently, and one to keep it.</summary>
internal sealed class PlanProjection
{
    /// <summary>In a step, a barrier's least margin may lose this share of what it has above its buffer.</summary>
    private const double Pace = 0.1;

    /// <summary>A row's buffer, in what a step's move of each input does to it: one unit, or its slew.</summary>
    private const double Buffer = 3;

    /// <summary>
    /// Of the most that a margin can be. Where one sample takes a state far, a buffer at each end of its range
    /// would leave it no room to move.
    /// </summary>
    private const double LargestBufferShare = 0.1;

    private const int RowsPerInput = 4, SpareRows = 8;

    /// <summary>From one limit to the other.</summary>
    private const double SpanInUnits = 2;

    public PlanProjection(SetFrame frame, PlanRows rows)
    {
        var (ports, mostRows) = (frame.Ports, SpareRows + (RowsPerInput * frame.Spec.Inputs.Count));
        var solver = new RowSolverCalls(frame.Module, "PlanSolver", frame.Design.Units, mostRows);
        Variable input = Variable.Parameter("input", ports.Input, Passing.Ref), isGentle = Variable.Parameter("isGentle", Scalar.Truth);
        Variable low = Variable.Parameter("low", ports.Input), high = Variable.Parameter("high", ports.Input);
        var code = frame.Module.Begin("MoveToRows", input, low, high, isGentle);
        solver.Begin(code, code.Cells(input).Values(), low.Values, high.Values);
        code.Cells(input).Assign([.. code.Cells(input).Values().Select((value, j) => Op.Clamp(value, low.Values[j], high.Values[j]))]);
        var scales = code.LetAll(ports.Input.Locals("scale"), ScalesOf(frame, rows));
        var moves = scales.Select((scale, j) =>
            Math.Min(InputReach.StepOf(frame.Spec.Inputs[j], frame.Spec) / frame.Design.Units[j] ?? 1, 1) * scale).ToList();
        var reserve = code.Let("reserve", Op.Sqrt(Limit.Epsilon));

        code.Remark("There are many rows, and few matter: add the one that is most broken, in units of the inputs.");
        var shortfall = code.Declare("shortfall", 0);
        using (code.Loop("added", mostRows, out _))
        {
            var place = code.LetAll(ports.Input.Locals("place"), rows.PlaceOf(code.Cells(input).Values()));
            var (worst, worstRow) = (code.Declare("worst", shortfall.Value + (0.5 * reserve)), code.Declare("worstRow", Op.Index(-1)));
            using (code.Loop("index", rows.Count, out var index))
            {
                var (row, authority, need) = Describe(index);
                var lack = code.Let("lack", need - Op.Dot(row.Slopes, place));
                using var isWorse = code.When((lack > worst.Value * authority) & (isGentle.Value | (row.Floor < 0)), "is worse");
                (worst.Value, worstRow.Value) = (lack / authority, index);
            }

            code.Break(worstRow.Value < 0);
            var added = Describe(worstRow.Value);
            Op[] slopes = [.. added.Row.Slopes.Select((slope, j) => slope / rows.Radius.Values[j])];
            solver.AddRow(code, code.Let("need", added.Need), slopes, slopes, rows.Centre.Values);
            solver.Solve(code);
            solver.CopyAnswer(code, code.Cells(input));
            var left = added.Need - Op.Dot(added.Row.Slopes, rows.PlaceOf(code.Cells(input).Values()));
            shortfall.Value = Op.Greater(left / added.Authority, shortfall.Value);
        }

        Move = code.Finish("Moves the input to the nearest one in a box that meets the rows, or comes closest.");

        (PlanRows.Row Row, Op Authority, Op Need) Describe(Op index)
        {
            var row = rows.At(code, index);
            var authority = code.Name("authority", Op.Dot(row.Slopes.Select(Op.Abs), scales));
            var buffer = Op.Lesser(Buffer * Op.Dot(row.Slopes.Select(Op.Abs), moves), rows.LargestBuffers[row.Group]);
            var gentle = ((1 - Pace) * Op.Greater(rows.Leasts[row.Group], 0)) + (Pace * buffer);
            return (row, authority, Op.Select(isGentle.Value, gentle - row.Level, (reserve * authority) - row.Base));
        }
    }

    /// <summary>A margin that is this many times what one unit of each input does to it cannot bind.</summary>
    public static double FarInUnits => Buffer + (SpanInUnits / Pace) + SpanInUnits;

    /// <summary>(ref input, low, high, isGentle).</summary>
    public Procedure Move { get; }

    /// <summary>For the rows of a margin, or of its <c>unless</c>.</summary>
    public static Op LargestBuffer(Expr margin, Spec spec, BarrierTable? table) =>
        Tape.Enclose(margin, symbol => spec.RangeOf(symbol, table).ToInterval()).High
            is var most and > 0 and < float.MaxValue
            ? LargestBufferShare * most
            : Op.Infinity;

    /// <summary>For each input, its unit in the candidate's symbol.</summary>
    public static IEnumerable<Op> ScalesOf(SetFrame frame, PlanRows rows) => frame.Design.Units.Select((unit, j) => unit / rows.Radius.Values[j]);
}
