using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

internal static class Drifts
{
    /// <summary>The unknowns, parameters and columns of an expression that have a <c>drift</c>.</summary>
    public static IEnumerable<(Symbol Symbol, double Rate)> In(Expr value, Spec spec, BarrierTable? table) =>
        spec.Plant.Settle(value).Symbols().Select(symbol => (Symbol: symbol, Rate: symbol.Role switch
        {
            SymbolRole.Unknown => spec.Plant.Unknowns[symbol.Index].Drift,
            SymbolRole.Parameter => spec.Parameters[symbol.Index].Drift,
            SymbolRole.Column => table!.Columns[symbol.Index].Drift,
            _ => 0,
        })).Where(each => each.Rate > 0);
}
