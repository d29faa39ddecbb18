using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Steps;

/// <summary>Finds the barriers that lie above their tangents, as the state and the parameters move.</summary>
internal static class Convexity
{
    /// <summary>Whether h is a polynomial of degree 2 at most in what moves, with a Hessian whose diagonal dominates.</summary>
    public static bool IsShown(Spec spec, Chain chain)
    {
        var (margin, rates) = (chain.Links[0], spec.RatesWith(chain.Barrier?.Table));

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
