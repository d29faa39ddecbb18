using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A problem in fewer variables whose maximum bounds a softmin term's squared gradient.</summary>
/// <param name="Stretch">With <paramref name="Slack"/>, the allowance for errors in reducing.</param>
internal sealed record Reduction(Expr SquaredSlope, Func<Symbol, Interval> RangeOf, double Stretch = 1, double Slack = 0)
{
    private const int MaxSymbols = 32;

    /// <summary>
    /// A moving obstacle sees only x − cx, so cx can be held at 0 while x covers every difference. Null where no
    /// parameter or column is tied to a state in that way.
    /// </summary>
    public static Reduction? OfRelativeMotion(Expr term, Expr squaredSlope, Domain domain)
    {
        var (graph, zero, symbols) = (term.Graph, new ExactZero(), term.Symbols());
        if (symbols.Count > MaxSymbols) return null;
        var ranges = symbols.ToDictionary(symbol => symbol, domain.RangeOf);
        var shift = graph.Symbol("shift", SymbolRole.Auxiliary, 0);
        HashSet<Expr> held = [];
        foreach (var offset in symbols.Where(symbol => symbol.Role != SymbolRole.State))
        {
            if (term.States().FirstOrDefault(state => MoveTogether(state, offset)) is not { } tied) continue;
            ranges[tied] -= ranges[offset];
            held.Add(offset);
        }

        return held.Count == 0
            ? null
            : new(squaredSlope.Substitute(node => held.Contains(node) ? graph.Zero : null), symbol => ranges[symbol]);

        bool MoveTogether(Symbol a, Symbol b) =>
            zero.Holds(term - term.Substitute(node => node == a || node == b ? node + shift : null));
    }

    /// <summary>A bound on the gradient, from one on <see cref="SquaredSlope"/>.</summary>
    public double SlopeBound(double squaredBound) =>
        ((new Interval(0, Math.Max(squaredBound, 0)) * Stretch).Sqrt() + Slack).High;
}
