using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>The rows of a barrier that the spec writes out.</summary>
internal static class WrittenBarrierRows
{
    // The proof encloses such a barrier's gradient loosely, which costs up to this share of a sample's travel.
    private const double TravelKept = 0.25;

    /// <summary>
    /// Adds the routine that poses those that a command can break, and gives whether a link is negative.
    /// </summary>
    public static Procedure Add(RobotFrame frame, Chain chain, RowSolverCalls solver)
    {
        var (spec, tuning, code) = (frame.Spec, frame.Tuning, frame.Module.Begin($"Pose {chain.Name}"));
        var isOutside = code.Declare("isOutside", Op.False);
        using (frame.EachRowOf(code, chain))
        {
            var (point, table) = (frame.AtNow(code, chain), chain.Barrier!.Table);
            var driven = spec.States.Skip(spec.States.Count - frame.JointCount).Select(state => state.Symbol);
            Op[] values =
            [
                point.Of(chain.Links[0]), point.Of(chain.LastLink),
                point.Of(RobotChains.DriftOf(chain.LastLink, spec, table)),
                Buffer(frame, chain, point),
                .. driven.Select(state => point.Of(spec.Graph.Derivative(chain.LastLink, state))),
            ];
            values = code.LetAll(["margin", "link", "drift", "buffer", .. frame.Ports.Input.Locals("slope")], values);
            var (room, slopes) = (values[1] - values[3], values.Skip(4).ToList());
            var authority = code.Let("authority", Op.Dot(tuning.Commands, slopes.Select(Op.Abs)));
            var push =
                code.Let("push", Op.Lesser(tuning.Rate * Op.Greater(-room, 0), ContactRows.PushShare * authority));
            var need = code.Let("need", push - (tuning.Rate * Op.Greater(room, 0)) - values[2]);
            isOutside.Value |= Op.Lesser(values[0], values[1]) < 0;
            using var canBreak = code.When(need > -authority, "can break");
            solver.AddRow(code, need, slopes, slopes);
            solver.SetComfort(code, push);
        }

        code.Return(isOutside.Value);
        return code.Finish($"Hands the solver the rows of `{chain.Name}`.", Hints.KeepApart);
    }

    private static Op Buffer(RobotFrame frame, Chain chain, Lowering point)
    {
        var (margin, tuning, rates) = (chain.Links[0], frame.Tuning, frame.Spec.RatesWith(chain.Barrier!.Table));
        var buffer = Op.Sum(margin.Symbols()
            .Select(symbol => Kept(symbol) * Op.Abs(point.Of(margin.Graph.Derivative(margin, symbol)))));
        return chain.RelativeDegree == 1 ? buffer : chain.Barrier.Alpha.Value[0].Value * buffer;

        Op Kept(Symbol symbol)
        {
            if (symbol.Role != SymbolRole.State)
                return rates.TryGetValue(symbol, out var rate) ? 2 * tuning.Horizon * Op.Abs(point.Of(rate)) : 0;
            var j = symbol.Index % frame.JointCount;
            return symbol.Index == j
                ? tuning.Buffers[j] + (TravelKept * tuning.Hold * tuning.Speeds[j])
                : (4 * (frame.Spec.States[symbol.Index].Error?.Value ?? 0))
                    + (TravelKept * tuning.Hold * tuning.Commands[j])
                    + (frame.Robot.Control == RobotControl.Torque ? 4 * tuning.Buffers[j] / tuning.Hold : 0);
        }
    }
}
