using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Tries each row alone: at the input of U nearest to u₁, and then at the one that suits it best. Most attempts that fail
/// do so on one row, and this spares them the solver.
/// </summary>
internal sealed class RowReach
{
    private readonly Variable _provableCount, _needsMove;

    // A suggestion knows nothing of limits that couple inputs, so with those the solver always runs.
    private readonly bool _canSettle;

    public RowReach(GuardFrame guard, RowStore rows, Variable wanted, Procedure meets)
    {
        _canSettle = guard.Spec.CoupledLimits.Count == 0;
        _provableCount = guard.Module.Scratch("ProvableRows", Scalar.Number);
        _needsMove = guard.Module.Scratch("SomeRowNeedsMove", Scalar.Truth);
        Suggestion = guard.Module.Scratch("SuggestedInput", guard.Ports.Input);
        var code = guard.Module.Begin("AllRowsAreInReach");
        var (allAreInReach, best) = (code.Declare("allAreInReach", Op.True), code.Reserve("best", guard.Ports.Input));
        code[_provableCount].Value = 0;
        if (_canSettle) code[_needsMove].Value = Op.False;
        var nearest = code.Reserve("nearest", guard.Ports.Input);
        code.Cells(nearest).Assign([.. wanted.Values.Zip(guard.Inputs.Values, (value, side) => Op.Clamp(value, side.Low, side.High))]);
        code.Cells(Suggestion).Assign(code.Cells(nearest).Values());
        using (code.Loop("row", rows.Count, out var row))
        {
            code.Continue(Op.Same(rows.NeedFromRanges(row), RowStore.NoRow));

            // With one input the solver costs less than this try would.
            using (code.When(guard.Ports.Input.Count > 1 ? code.Call(meets, row, nearest) : Op.False, "is met"))
            {
                using (code.Briefly(!rows.StartsInDoubt(row))) code[_provableCount].Value += 1;
                code.Continue();
            }

            var slopes = code.LetAll(guard.InputBox.Locals("slope"), rows.SlopesOf(row));
            var isInReach = code.Declare("isInReach", IsMetAtBest(guard.Inputs.Values.Select(_ => (Op)0)));
            if (rows.HasMeasuredRows)
            {
                var hasKink = Op.Any(slopes.Select(slope => (slope.Low < 0) & (slope.High > 0)));
                using (code.When(!isInReach.Value & hasKink, "has other kinks"))
                    isInReach.Value = IsMetAtBest(guard.LastInput.Values);
            }

            allAreInReach.Value &= isInReach.Value;
            using (code.When(isInReach.Value & !rows.StartsInDoubt(row), "is provable"))
            {
                code[_provableCount].Value += 1;
                if (_canSettle) code[_needsMove].Value = Op.True;
                code.Cells(Suggestion).Assign(code.Cells(best).Values());
            }

            // A term whose slope changes its sign is highest at its kink.
            Op IsMetAtBest(IEnumerable<Op> kinks)
            {
                code.Cells(best).Assign([.. kinks.Zip(guard.Inputs.Values, (kink, side) => (kink, side)).Select((each, j) =>
                    Op.Select(slopes[j].Low >= 0, each.side.High, Op.Select(
                        slopes[j].High <= 0, each.side.Low, Op.Clamp(each.kink, each.side.Low, each.side.High))))]);
                return code.Call(meets, row, best);
            }
        }

        code.Return(allAreInReach.Value);
        Survey = code.Finish("Whether each row alone is met by some input of U. It counts those that can prove a barrier.");
    }

    /// <summary>(), giving whether each row alone can be met.</summary>
    public Procedure Survey { get; }

    /// <summary>After <see cref="Survey"/>: whether <see cref="Suggestion"/> proves every barrier that any input of U does.</summary>
    public Op IsSettled => _canSettle ? !_needsMove.Value | (_provableCount.Value <= 1) : Op.False;

    public Variable Suggestion { get; }
}
