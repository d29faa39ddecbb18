using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

internal static class Drifts
{
    /// <summary>The unknowns, parameters and columns of an expression that have a <c>drift</c>.</summary>
    public static IEnumerable<(Symbol Symbol, double Rate)> In(Expr value, Spec spec, BarrierTable? table) =>
        spec.Plant.Settle(value).Symbols().Select(symbol => (Symbol: symbol, Rate: spec.DriftOf(symbol, table)))
            .Where(each => each.Rate > 0);
}
