using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// A chain is derived once, with columns and parameters as symbols. Values that make its grip vanish everywhere, as b = 0 does in
/// a*x + b*v, have a higher relative degree than the chain, which then would not keep them safe.
/// </summary>
internal static class RowGrip
{
    /// <summary>The first such row, with the parameters as written. A barrier without a table has the one row 0.</summary>
    public static int? FirstWithout(Spec spec, BarrierSpec barrier, Expr[] grip, ExactZero zero, CancellationToken cancellation)
    {
        if (Traversal.Nodes(grip).OfType<Symbol>().All(symbol => symbol.Role == SymbolRole.State)) return null;
        var state = new Sampler().Inside(Domain.StateBox(spec));
        var tapes = grip.Where(entry => !entry.IsZero).Select(entry => (Tape: new Tape([entry], entry.Symbols()), Symbols: entry.Symbols())).ToList();
        var rows = barrier.Table?.Rows.Rows ?? [[]];
        for (var index = 0; index < rows.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var row = rows[index];

            // A number settles nearly every row, and is far cheaper than algebra.
            if (tapes.Any(entry => !entry.Tape.EncloseAt([.. entry.Symbols.Select(ValueOf)]).Contains(0))) continue;

            // A row that no state changes, such as a spare one of zeros, needs no input.
            if (grip.Select(AsWritten).All(zero.Holds) && !Slopes.Gradient(AsWritten(barrier.Margin)).All(zero.Holds)) return index;

            double ValueOf(Symbol symbol) => spec.ValueAsWritten(symbol, state, row);

            Expr AsWritten(Expr expression) =>
                expression.Substitute(node =>
                    node is Symbol { Role: not SymbolRole.State } symbol ? spec.Graph.Number(Rational.FromDouble(ValueOf(symbol))) : null);
        }

        return null;
    }
}
