using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// Proves a barrier that the spec writes out over a <see cref="Motion"/>: by its plain enclosure, or else by the mean
/// value theorem, under which sliding along it costs almost nothing.
/// </summary>
internal sealed class WrittenBarrierProof(RobotFrame frame, Motion motion, Chain chain)
{
    private Expr Margin => chain.Links[0];

    private bool MayJump => Traversal.Nodes([Margin]).OfType<Call>()
        .Any(call => call.Function is Function.Sign or Function.IfPositive or Function.IfZero or Function.Atan2);

    /// <summary>Adds the routine that gives whether it holds.</summary>
    public Procedure Add()
    {
        var code = frame.Module.Begin($"Prove {chain.Name}");
        var holds = code.Declare("holds", Op.True);
        using (frame.EachRowOf(code, chain))
        {
            var (point, states) = (frame.AtNow(code, chain), Margin.Symbols(SymbolRole.State));
            var tube = new IntervalLowering(symbol => code.Name(symbol.Name + " range", symbol.Role == SymbolRole.State
                ? Op.Call(Intrinsic.Sweep, point.Of(symbol).As(Scalar.Interval) + SpreadOf(code, symbol), 1,
                    TravelOf(code, symbol).As(Scalar.Interval))
                : OnItsWay(symbol, point)));
            using var isNear = code.When(!(code.LetAll(["range"], [tube.Of(Margin)])[0].Low >= 0), "near");
            if (MayJump)
            {
                holds.Value = Op.False;
            }
            else
            {
                var start = new IntervalLowering(symbol =>
                    symbol.Role == SymbolRole.State
                        ? point.Of(symbol).As(Scalar.Interval)
                        : tube.Of(symbol)).Of(Margin);
                var slopes = states.Select(state => tube.Of(frame.Spec.Graph.Derivative(Margin, state))).ToList();
                var ends = code.LetAll(["first", "change"],
                [
                    start + Op.Dot(slopes, states.Select(state => SpreadOf(code, state))),
                    Op.Dot(slopes, states.Select(state => TravelOf(code, state))),
                ]);
                holds.Value &= (ends[0].Low >= 0) & ((ends[0] + ends[1]).Low >= 0);
            }
        }

        code.Return(holds.Value);
        return code.Finish($"Whether `{chain.Name}` surely holds all through the motion.", Hints.KeepApart);
    }

    private Op TravelOf(Routine code, Symbol state) => code.At(motion.Travel, state.Index);

    private Op SpreadOf(Routine code, Symbol state) =>
        Op.Interval(-code.At(motion.Spread, state.Index), code.At(motion.Spread, state.Index));

    /// <summary>A parameter or a column, from the measurement until the input ends.</summary>
    private Op OnItsWay(Symbol symbol, Lowering point) =>
        frame.Spec.RatesWith(chain.Barrier!.Table).TryGetValue(symbol, out var rate)
            ? Op.Call(Intrinsic.Sweep, IntervalLowering.Near(point.Of(symbol)), ((Op)frame.Tuning.Horizon).Raised(),
                OnItsWay((Symbol)rate, point))
            : IntervalLowering.Near(point.Of(symbol));
}
