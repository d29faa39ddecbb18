using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Tries each row alone at the input of U that suits it best. Most attempts that fail do so on one row, and this spares
/// them the solver.
/// </summary>
internal sealed class RowReach
{
    private readonly Variable _provableCount;

    public RowReach(GuardFrame guard, RowStore rows, Procedure meets)
    {
        _provableCount = guard.Module.Scratch("ProvableRows", Scalar.Number);
        InputForLast = guard.Module.Scratch("InputForLastRow", guard.Ports.Input);
        var code = guard.Module.Begin("AllRowsAreInReach");
        var (allAreInReach, best) = (code.Declare("allAreInReach", Op.True), code.Reserve("best", guard.Ports.Input));
        code[_provableCount].Value = 0;
        code.Cells(InputForLast).Assign([.. guard.Inputs.Values.Select(side => side.Low)]);
        using (code.Loop("row", rows.Count, out var row))
        {
            code.Continue(Op.Same(rows.NeedFromRanges(row), RowStore.NoRow));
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
                code.Cells(InputForLast).Assign(code.Cells(best).Values());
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

    /// <summary>After <see cref="Survey"/>: the barriers that could be proved if each were the only one.</summary>
    public Op ProvableCount => _provableCount.Value;

    /// <summary>An input that proves the last of those, or else any of U.</summary>
    public Variable InputForLast { get; }
}
