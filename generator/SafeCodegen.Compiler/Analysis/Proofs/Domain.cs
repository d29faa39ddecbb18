using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The ranges over which a barrier is examined: those of the states, the parameters and its table's columns.</summary>
internal sealed record Domain(Spec Spec, BarrierTable? Table)
{
    public static Interval[] StateBox(Spec spec) => new Domain(spec, null).BoxOf(spec.States.Select(state => state.Symbol));

    public Interval RangeOf(Symbol symbol)
    {
        var range = symbol.Role switch
        {
            SymbolRole.State => Spec.States[symbol.Index].Range,
            SymbolRole.Parameter => Spec.Parameters[symbol.Index].Range,
            _ => Table!.Columns[symbol.Index].Range,
        };
        return new(range.Low, range.High);
    }

    public Interval[] BoxOf(IEnumerable<Symbol> symbols) => [.. symbols.Select(RangeOf)];
}
