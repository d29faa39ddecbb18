using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Proved never to happen, seen to happen at a <paramref name="Witness"/>, or neither.</summary>
internal sealed record Finding(bool IsRuledOut, Witness? Witness);

/// <summary>Asks whether an expression takes a forbidden value somewhere in the ranges where its conditions hold.</summary>
internal sealed class DomainSearch(Domain domain, WorkBudget budget)
{
    /// <summary>Whether a written operation leaves its domain. A kink or a jump has none to leave.</summary>
    public Finding Fault(WrittenOperation operation) => operation.Kind switch
    {
        OperationKind.Division => Zero(operation.Argument, operation.Conditions),
        OperationKind.Root => Negative(operation.Argument, operation.Conditions),
        OperationKind.Logarithm => NotPositive(operation.Argument, operation.Conditions),
        _ => new(IsRuledOut: true, null),
    };

    public Finding Zero(Expr value, IReadOnlyList<BranchCondition> conditions) =>
        conditions.Any(condition => condition.IsEquality != condition.Holds && SignOfRatio(value, condition.Test) != 0)
            ? new(true, null)
            : Find(value.Graph.Call(Function.Abs, value), conditions, allowsZero: false);

    public Finding Negative(Expr value, IReadOnlyList<BranchCondition> conditions) =>
        conditions.Any(taken => !taken.IsEquality && SignOfRatio(value, taken.Test) == (taken.Holds ? 1 : -1))
            ? new(true, null)
            : Find(value, conditions, allowsZero: true);

    public Finding NotPositive(Expr value, IReadOnlyList<BranchCondition> conditions) =>
        conditions.Any(condition => !condition.IsEquality && condition.Holds && SignOfRatio(value, condition.Test) > 0)
            ? new(true, null)
            : Find(value, conditions, allowsZero: false);

    /// <summary>
    /// 0 unless one is a constant multiple of the other. Intervals alone cannot tell that if(x > 0, ln(x), 0) is sound.
    /// </summary>
    private static int SignOfRatio(Expr value, Expr test) =>
        !test.IsZero && value / test is Number ratio ? ratio.Exact.Sign : 0;

    /// <summary>The shortfall where the conditions hold, and −1 elsewhere.</summary>
    private static Expr WhereTaken(Expr shortfall, IReadOnlyList<BranchCondition> conditions) =>
        conditions.Aggregate(shortfall, (inner, condition) =>
        {
            var (graph, skipped) = (inner.Graph, -inner.Graph.One);
            var (then, otherwise) = condition.Holds ? (inner, skipped) : (skipped, inner);
            return graph.Call(condition.IsEquality ? Function.IfZero : Function.IfPositive, condition.Test, then, otherwise);
        });

    private Finding Find(Expr value, IReadOnlyList<BranchCondition> conditions, bool allowsZero)
    {
        var work = budget.Part(0.1);
        var search = new BranchAndBound(WhereTaken(-value, conditions), domain.RangeOf, work);
        if (IsOpen()) search.Search(samples: 32, climbs: 2, work);
        while (IsOpen() && search.CanImprove && !work.IsSpent) search.Refine(work);
        if (!IsForbidden(search.Bound)) return new(true, null);
        if (IsForbidden(search.Found.Value)) return new(false, Witness.Of(search.Found, search.Variables, domain));

        // A zero is seldom at a point that a double can name. It counts as found once it is cornered in a box of no
        // size where the conditions hold.
        if (allowsZero || search.Unresolved is not { } box) return new(false, null);
        var tape = new Tape([WhereTaken(value.Graph.One, conditions), value], search.Variables);
        var isCornered = tape.Enclose(box).Low > 0 && tape.Range(1).IsBounded
            && tape.Range(1).Width < 1e-3 * Tape.Enclose(value, domain.RangeOf).Magnitude;
        return new(false, isCornered ? Witness.Of(new(BranchAndBound.Centre(box), 0), search.Variables, domain) : null);

        bool IsForbidden(double shortfall) => allowsZero ? shortfall > 0 : shortfall >= 0;

        bool IsOpen() => IsForbidden(search.Bound) && !IsForbidden(search.Found.Value);
    }
}
