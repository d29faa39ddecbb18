using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// The height from which a last link cannot reach 0 within a sample. A distance changes fastest far from its boundary,
/// where that does not matter. So this bounds c in Δt·ψ' ≥ −c − κψ, and the height is c·(e^κ − 1)/κ.
/// </summary>
internal static class LinkFall
{
    private const int MostSplits = 300, MostParameters = 12;

    /// <summary>Splitting stops once the bound is within this factor of a value that is reached.</summary>
    private const double Tight = 1.3;

    /// <summary>Above (e^κ − 1)/κ.</summary>
    private const double Growth = 1.11;

    private static readonly Rational Kappa = new(1, 5);

    /// <param name="rangeOf">All through a sample.</param>
    public static double SafeHeight(
        GuardedPlant plant, Chain chain, double duration, Func<Symbol, Interval> rangeOf, WorkBudget budget)
    {
        var (spec, graph) = (plant.Spec, plant.Graph);
        var inputs = spec.Inputs.Select(input => plant.Copy(input.Symbol));
        var rate = plant.Copy(chain.Drift) + graph.Dot(chain.InputGains.Select(plant.Copy), inputs);
        var height = graph.Call(Function.Max, plant.Copy(chain.LastLink), graph.Zero);
        var fall = -(Rational.FromDouble(duration) * rate) - (Kappa * height);
        var ranges = fall.Symbols().ToDictionary(symbol => symbol, rangeOf);
        var search = new BranchAndBound(InRelativeTerms(fall, ranges), symbol => ranges[symbol], budget);
        for (var split = 0; split < MostSplits && search.CanImprove && !budget.IsSpent; split++)
        {
            var isLoose = search.Bound > Tight * search.Found.Value;
            if (!isLoose) break;
            search.Refine(budget);
        }

        return Growth * Math.Max(search.Bound, 0);
    }

    /// <summary>
    /// An obstacle's place matters only relative to the plant's, so it can be held at 0 while that covers every
    /// difference.
    /// </summary>
    private static Expr InRelativeTerms(Expr value, Dictionary<Symbol, Interval> ranges)
    {
        var (graph, zero) = (value.Graph, new ExactZero());
        var shift = graph.Symbol("offset", SymbolRole.Auxiliary, 0);
        var parameters = value.Symbols().Where(symbol => symbol.Role is SymbolRole.Parameter or SymbolRole.Column);
        foreach (var place in parameters.Take(MostParameters))
        {
            var tied = value.States().FirstOrDefault(state => zero.Holds(value - Shifted(state, place)));
            if (tied is null) continue;
            ranges[tied] -= ranges[place];
            value = value.Substitute(node => node == place ? graph.Zero : null);
        }

        return value;

        Expr Shifted(Expr state, Expr place) =>
            value.Substitute(node => node == state || node == place ? node + shift : null);
    }
}
