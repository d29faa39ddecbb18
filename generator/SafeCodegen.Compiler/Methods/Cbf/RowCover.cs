using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Finds the barriers that a step which is otherwise safe cannot be expected to cross. Its row or its second link gives
/// h' ≥ −αh, so along the model's line a convex h stays above h + Δt·h' ≥ (1 − αΔt)·h.
/// </summary>
internal static class RowCover
{
    /// <param name="rowAlpha">α of the rows, which is the first of a chain with one link.</param>
    public static bool Covers(Spec spec, Chain chain, double rowAlpha)
    {
        if (chain.RelativeDegree > 1 && chain.Barrier?.ClassK is not null) return false;
        var alpha = chain.RelativeDegree == 1 ? rowAlpha : chain.AlphaIn(spec).Value[0].Value;
        return alpha * spec.SampleTime.Value <= 1 && IsConvex(chain.Links[0], spec.RatesWith(chain.Barrier?.Table));
    }

    /// <summary>Whether it is a polynomial of degree 2 at most in what moves, with a Hessian whose diagonal dominates.</summary>
    private static bool IsConvex(Expr margin, Dictionary<Symbol, Expr> rates)
    {
        // A kink or a jump has a second derivative of 0 on both sides.
        if (Traversal.Nodes([margin]).OfType<Call>().Any(call => call.Symbols().Any(Moves))) return false;
        var moving = margin.Symbols().Where(Moves).ToList();
        return moving.All(symbol =>
        {
            var slope = margin.Graph.Derivative(margin, symbol);
            var row = moving.Select(other => (IsDiagonal: other == symbol, Entry: margin.Graph.Derivative(slope, other))).ToList();
            return row.All(cell => cell.Entry.IsConstant)
                && row.Sum(cell => cell.IsDiagonal ? cell.Entry.Value : -Math.Abs(cell.Entry.Value)) >= 0;
        });

        bool Moves(Symbol symbol) => symbol.Role == SymbolRole.State || rates.ContainsKey(symbol);
    }
}
