using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>What a step's input must keep beside its range: its slew from the last input, and the limits that couple inputs.</summary>
internal static class Actuators
{
    /// <summary>Enough to leave only a float's rounding of the way.</summary>
    private const int Halvings = 24;

    /// <summary>The most that an input may change from one step to the next. Null where it may jump.</summary>
    public static double? StepOf(InputSpec input, Spec spec) => input.Slew * (spec.SampleTime.Value - spec.Timing.Jitter);

    /// <summary>Each input's range, cut to its slew with rounding counted against it.</summary>
    /// <param name="last">Within the ranges.</param>
    public static (Op Low, Op High)[] Reach(Spec spec, IReadOnlyList<Op> last) => [.. spec.Inputs.Select((input, j) =>
    {
        var (low, high) = InputLimits.Of(input);
        if (StepOf(input, spec) is not { } most) return (low, high);
        var step = Op.Greater(most - (2 * (Op)Limit.Epsilon * (Op.Abs(last[j]) + most)), 0);
        return (Op.Clamp(last[j] - step, low, Op.Infinity), Op.Clamp(last[j] + step, -Op.Infinity, high));
    })];

    /// <summary>Whether an input keeps every coupled limit, with rounding counted against it.</summary>
    public static Op KeepsCoupledLimits(Spec spec, IReadOnlyList<Op> input) =>
        Op.All(spec.CoupledLimits.Select(limit => Keeps(limit, input)));

    public static Op Keeps(CoupledLimit limit, IReadOnlyList<Op> input)
    {
        var rounding = (input.Count + 4) * (Op)Limit.Epsilon;
        if (limit is BallLimit ball)
        {
            var offset = Math.Sqrt(ball.Center.Select((center, j) => ball.Weights[j].Value * center.Value * center.Value).Sum());
            return SizeIn(ball, input) <= 1 - ((1 + offset) * rounding);
        }

        var linear = (LinearLimit)limit;
        Op[] terms = [.. input.Select((value, j) => linear.Slopes[j].Value * value), -linear.Bound.Value];
        return Op.Sum(terms) + (rounding * Op.Sum(terms.Select(Op.Abs))) <= 0;
    }

    /// <summary>The square of an input's distance from a ball's centre, where the ball's surface is at 1.</summary>
    public static Op SizeIn(BallLimit ball, IReadOnlyList<Op> input) => Op.Sum(input.Select((value, j) =>
        ball.Weights[j].Value * ((value - ball.Center[j].Value) * (value - ball.Center[j].Value))));

    /// <summary>
    /// Makes an input keep the slew and the coupled limits, whatever the solvers made of them. All are convex, so it
    /// goes back towards the last input until they hold.
    /// </summary>
    public static void Admit(Routine code, Spec spec, Variable input, IReadOnlyList<Op> last)
    {
        if (!spec.HasSlewOrCoupledLimits) return;
        var (cells, shape) = (code.Cells(input), input.Type.Shape!);
        cells.Assign([.. Reach(spec, last).Select((reach, j) => Op.Clamp(cells[j].Value, reach.Low, reach.High))]);
        if (spec.CoupledLimits.Count == 0) return;

        using var outside = code.When(!KeepsCoupledLimits(spec, cells.Values()), "breaks a limit");
        var broken = code.DeclareAll(shape.Locals("broken"), cells.Values());

        // Only an input that the app applied by itself can be outside.
        var lastIsInside = code.Let("lastIsInside", KeepsCoupledLimits(spec, last));
        cells.Assign([.. last.Select((value, j) => Op.Select(lastIsInside, value, spec.Inputs[j].Initial))]);
        using var loop = code.Loop("halving", Halvings, out _);
        var middle = code.LetAll(shape.Locals("middle"), cells.Values().Zip(broken.Values(), (a, b) => 0.5 * (a + b)));
        var keeps = code.Let("keeps", KeepsCoupledLimits(spec, middle));
        using (code.When(keeps, "is inside")) cells.Assign(middle);
        using (code.Otherwise("is outside")) broken.Assign(middle);
    }
}
