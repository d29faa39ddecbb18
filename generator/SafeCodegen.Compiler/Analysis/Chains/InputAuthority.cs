using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Checks that the L_g which ended a chain is one that an input can really use.</summary>
internal sealed class InputAuthority(
    PlantFlow flow,
    ChainSource source,
    IReadOnlyList<Expr> links,
    Expr[] gains,
    DiagnosticBag diagnostics)
{
    private const int StatesTried = 200;

    /// <summary>Below this, an enclosure at a point is rounding around an exact 0.</summary>
    private const double Underflow = 1e-200;

    private readonly Domain _domain = new(flow.Spec, source.Table);

    private Spec Spec => flow.Spec;

    private IEnumerable<Expr> NonZeroGains => gains.Where(gain => !gain.IsZero);

    /// <summary>
    /// A chain is derived once, with columns and parameters as symbols. Values that make L_g vanish everywhere, as
    /// b = 0 does in a*x + b*v, have a higher relative degree than the chain, which then would not keep them safe.
    /// </summary>
    public bool IsSameInEveryRow(CancellationToken cancellation)
    {
        if (FirstRowWithout(cancellation) is not { } row) return true;
        var (subject, advice) = source.Table is null
            ? ("With its parameters' values as written,",
                "Keep the parameters away from such values, or write one barrier for each case.")
            : (Say($"In row {row + 1} of its table,"),
                "The rows share one chain, so put those of each relative degree in a barrier of their own.");
        diagnostics.Report(Rules.RowDegreeDiffers, source.Span,
            Say($"{subject} no input reaches '{source.Name}' at derivative {links.Count}, ")
            + Say($"as one does for other values. {advice}"));
        return false;
    }

    /// <summary>Catches the identities that <see cref="ExactZero"/> does not know.</summary>
    public bool IsSure()
    {
        if (NonZeroGains.Any(IsSeenNonZero)) return true;
        diagnostics.Report(Rules.AuthorityUncertain, source.Span,
            Say($"An input seems to reach '{source.Name}' at derivative {links.Count}, ")
            + "but its effect cannot be told from zero at any state tried inside the ranges. "
            + "Remove terms that cancel through an identity, such as sin(2*x) - 2*sin(x)*cos(x), "
            + "and check that the barrier varies inside the ranges.");
        return false;
    }

    public void WarnIfTiny() => new TinyCoupling(flow, source, links, gains).Report(diagnostics);

    private static bool IsSetByApp(Expr node) => node is Symbol { Role: SymbolRole.Parameter or SymbolRole.Column };

    /// <summary>With the parameters as written. A barrier without a table has the one row 0.</summary>
    private int? FirstRowWithout(CancellationToken cancellation)
    {
        if (!Traversal.Nodes(gains).Any(IsSetByApp)) return null;
        var state = new Sampler().Inside(Domain.StateBox(Spec));
        var tapes = NonZeroGains.Select(gain => (Tape: new Tape([gain], gain.Symbols()), Symbols: gain.Symbols())).ToList();
        var rows = source.Table?.Rows.Rows ?? [[]];
        for (var index = 0; index < rows.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var row = rows[index];

            // A number settles nearly every row, and is far cheaper than algebra.
            if (tapes.Any(gain => !gain.Tape.EncloseAt([.. gain.Symbols.Select(ValueOf)]).Contains(0))) continue;

            // A row that no state changes, such as a spare one of zeros, needs no input.
            if (gains.Select(AsWritten).All(flow.Zero.Holds)
                && !Slopes.Gradient(AsWritten(source.Margin)).All(flow.Zero.Holds))
            {
                return index;
            }

            double ValueOf(Symbol symbol) => Spec.ValueAsWritten(symbol, state, row);

            Expr AsWritten(Expr value) =>
                value.Substitute(node =>
                    IsSetByApp(node) ? Spec.Graph.Number(Rational.FromDouble(ValueOf((Symbol)node))) : null);
        }

        return null;
    }

    private bool IsSeenNonZero(Expr gain)
    {
        var symbols = gain.Symbols();
        var (tape, box, sampler) = (new Tape([gain], symbols), _domain.BoxOf(symbols), new Sampler());

        // Only rounding can hide a zero. A gain that is exactly 0 at the points tried may be a narrow bump between them.
        var isExactlyFlat = true;
        for (var attempt = 0; attempt < StatesTried; attempt++)
        {
            var value = tape.EncloseAt(sampler.InsideOrOnFaces(box));
            if (!value.Contains(0)) return true;
            isExactlyFlat &= value.Magnitude < Underflow;
        }

        return isExactlyFlat && tape.Enclose(box).Magnitude > Underflow;
    }
}
