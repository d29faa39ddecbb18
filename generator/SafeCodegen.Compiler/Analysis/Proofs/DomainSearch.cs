using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Proved never to happen, seen to happen at a <paramref name="Witness"/>, or neither.</summary>
internal sealed record Finding(bool IsRuledOut, Witness? Witness);

/// <summary>Asks whether an expression takes a forbidden value somewhere in the ranges where its guards hold.</summary>
internal sealed class DomainSearch(Domain domain, WorkBudget budget)
{
    public Finding Zero(Expr value, IReadOnlyList<Guard> guards) =>
        guards.Any(guard => guard.IsEquality != guard.Holds && SignOfRatio(value, guard.Test) != 0)
            ? new(true, null)
            : Find(value.Graph.Call(Function.Abs, value), guards, allowsZero: false);

    public Finding Negative(Expr value, IReadOnlyList<Guard> guards) =>
        guards.Any(guard => !guard.IsEquality && SignOfRatio(value, guard.Test) == (guard.Holds ? 1 : -1)) ? new(true, null) : Find(value, guards, allowsZero: true);

    public Finding NotPositive(Expr value, IReadOnlyList<Guard> guards) =>
        guards.Any(guard => !guard.IsEquality && guard.Holds && SignOfRatio(value, guard.Test) > 0) ? new(true, null) : Find(value, guards, allowsZero: false);

    /// <summary>0 unless one is a constant multiple of the other. Intervals alone cannot tell that if(x > 0, ln(x), 0) is sound.</summary>
    private static int SignOfRatio(Expr value, Expr test) => !test.IsZero && value / test is Number ratio ? ratio.Exact.Sign : 0;

    /// <summary>The shortfall where the guards hold, and −1 elsewhere.</summary>
    private static Expr Guarded(Expr shortfall, IReadOnlyList<Guard> guards) => guards.Aggregate(shortfall, (inner, guard) =>
    {
        var (graph, skipped) = (inner.Graph, -inner.Graph.One);
        return graph.Call(guard.IsEquality ? Function.IfZero : Function.IfPositive, guard.Test, guard.Holds ? inner : skipped, guard.Holds ? skipped : inner);
    });

    private Finding Find(Expr value, IReadOnlyList<Guard> guards, bool allowsZero)
    {
        var work = budget.Part(0.1);
        var search = new BranchAndBound(Guarded(-value, guards), domain.RangeOf, work);
        if (IsOpen()) search.Search(samples: 32, climbs: 2, work);
        while (IsOpen() && search.CanImprove && !work.IsSpent) search.Refine(work);
        if (!IsForbidden(search.Bound)) return new(true, null);
        if (IsForbidden(search.Found.Value)) return new(false, Witness.Of(search.Found, search.Variables, domain));

        // A zero is seldom at a point that a double can name. It counts as found once it is cornered in a box of no size where the guards hold.
        if (allowsZero || search.Unresolved is not { } box) return new(false, null);
        var tape = new Tape([Guarded(value.Graph.One, guards), value], search.Variables);
        var isCornered = tape.Enclose(box).Low > 0 && tape.Range(1).IsBounded && tape.Range(1).Width < 1e-3 * Tape.Enclose(value, domain.RangeOf).Magnitude;
        return new(false, isCornered ? Witness.Of(new(BranchAndBound.Centre(box), 0), search.Variables, domain) : null);

        bool IsForbidden(double shortfall) => allowsZero ? shortfall > 0 : shortfall >= 0;

        bool IsOpen() => IsForbidden(search.Bound) && !IsForbidden(search.Found.Value);
    }
}
