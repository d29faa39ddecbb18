using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The ranges over which the plant or a barrier is examined, with those of the barrier's columns.</summary>
internal sealed record Domain(Spec Spec, BarrierTable? Table)
{
    public static Interval[] StateBox(Spec spec) => new Domain(spec, null).BoxOf(spec.States.Select(state => state.Symbol));

    public Interval RangeOf(Symbol symbol) => Spec.RangeOf(symbol, Table).ToInterval();

    /// <summary>
    /// For what must hold even where the state has left its ranges. A parameter or a column is used as the app gives
    /// it, so it may be anywhere too.
    /// </summary>
    public Interval RangeAtAnyState(Symbol symbol) =>
        symbol.Role is SymbolRole.State or SymbolRole.Parameter or SymbolRole.Column
            ? Interval.Entire
            : RangeOf(symbol);

    public Interval[] BoxOf(IEnumerable<Symbol> symbols) => [.. symbols.Select(RangeOf)];
}
