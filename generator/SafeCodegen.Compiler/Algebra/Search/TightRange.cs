namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// A true enclosure of an expression over a box, made tighter than the plain one by a little branch and bound.
/// </summary>
internal static class TightRange
{
    private const int MostSplits = 60, MostSplitsWhileUnbounded = 1500;

    /// <summary>An end is tight enough once it is within this share of the width of a value that is reached.</summary>
    private const double Excess = 0.05;

    public static Interval Of(Expr value, Func<Symbol, Interval> rangeOf, WorkBudget budget)
    {
        if (value is Symbol symbol) return rangeOf(symbol);
        if (value.IsConstant || budget.IsSpent) return Tape.Enclose(value, rangeOf);
        var (below, above) = (new BranchAndBound(-value, rangeOf, budget), new BranchAndBound(value, rangeOf, budget));
        foreach (var side in new[] { below, above })
        {
            for (var split = 0; split < SplitsFor(side); split++)
            {
                var isTight = side.Bound - side.Found.Value <= Excess * (above.Found.Value + below.Found.Value);
                if (isTight || !side.CanImprove || budget.IsSpent) break;
                side.Refine(budget);
            }
        }

        return new(-below.Bound, above.Bound);
    }

    private static int SplitsFor(BranchAndBound side) =>
        double.IsInfinity(side.Bound) ? MostSplitsWhileUnbounded : MostSplits;
}
