using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Proves that no state is safe, for any value of the parameters.</summary>
internal static class EmptinessProof
{
    public const string Finding =
        "The safe set is empty: no state inside the ranges meets every barrier and every link of their chains. "
        + "Check the directions of the inequalities, and the ranges.";

    private const long Work = 100_000_000;

    /// <param name="softmin">μ, or null where each link need only be positive.</param>
    public static bool Holds(Spec spec, IReadOnlyList<Chain> chains, double? softmin, CancellationToken cancellation)
    {
        // A table's rows can be switched off.
        var scratch = new ScratchGraph();
        var permanent = chains.Where(chain => chain.Barrier?.Table is null).Select(scratch.Copy).ToList();
        if (permanent.Count == 0) return false;

        Expr[] conditions = [.. permanent.SelectMany(chain => chain.Links)];
        if (softmin is { } mu)
        {
            Expr[] terms = [.. permanent.Select(chain => chain.SoftminTerm)];
            conditions = [Fold(terms, (a, b) => SoftLeast(a, b, Rational.FromDouble(mu))), .. conditions];
        }

        var budget = new WorkBudget(Work, cancellation);
        var search = new BranchAndBound(Fold(conditions, Least), new Domain(spec, null).RangeOf, budget);
        while (search is { Bound: >= 0, Found.Value: < 0, CanImprove: true } && !budget.IsSpent) search.Refine(budget);
        return search.Bound < 0;
    }

    private static Expr Least(Expr a, Expr b) => a.Graph.Call(Function.Min, a, b);

    /// <summary>min(a, b) − ln(1 + exp(−μ|a − b|))/μ, which cannot overflow.</summary>
    private static Expr SoftLeast(Expr a, Expr b, Rational mu)
    {
        var graph = a.Graph;
        var lesserWeight = graph.Call(Function.Exp, -mu * graph.Call(Function.Abs, a - b));
        return Least(a, b) - (Rational.One / mu * graph.Call(Function.Ln, lesserWeight + 1));
    }

    /// <summary>In halves, which keeps the expression shallow.</summary>
    private static Expr Fold(Expr[] items, Func<Expr, Expr, Expr> join)
    {
        var half = items.Length / 2;
        return half == 0 ? items[0] : join(Fold([.. items.Take(half)], join), Fold([.. items.Skip(half)], join));
    }
}
