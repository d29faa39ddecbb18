using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>One chain's constraint ψ' ≥ −α·(ψ_low − buffer) at the estimates, as slopes·u ≥ need.</summary>
internal sealed class CbfRow
{
    private readonly CbfFrame _frame;
    private readonly Lowering _point;

    public CbfRow(CbfFrame frame, Chain chain)
    {
        (_frame, Chain, Table) = (frame, chain, frame.TableOf(chain));
        _point = frame.AtEstimates(Table);
        Links = [.. chain.Links.Select(_point.Of)];
        Slopes = [.. chain.InputGains.Select(_point.Of)];
        Cost = Op.Closure([.. Links, .. Slopes, _point.Of(chain.Drift)]).Count + (3 * Slopes.Count) + 8;
    }

    public Chain Chain { get; }

    public Table? Table { get; }

    public IReadOnlyList<Op> Links { get; }

    public IReadOnlyList<Op> Slopes { get; }

    /// <summary>Roughly, its operations.</summary>
    public int Cost { get; }

    /// <summary>The input that it is just a bound on, if it is.</summary>
    public int? BoundedInput => Table is null && Enumerable.Range(0, Slopes.Count).Where(j => !Slopes[j].Is(0)).ToList() is [var only]
        && Slopes[only].Kind == OpKind.Constant ? only : null;

    /// <param name="gaps">A view of the guard's gaps, for a table.</param>
    public Op Need(Routine code, Variable? gaps = null)
    {
        NameLinks(code);
        var drift = _point.Of(Chain.Drift);
        code.Fit([.. Links, .. Slopes, drift]);
        var kept = Links[Links.Count - 1] - (_frame.Guard?.Standoff(code, Chain, _point, gaps) ?? 0);
        return code.Let(Chain.Name + " need", -(CbfFrame.Alpha * kept) - drift);
    }

    public void NameLinks(Routine code)
    {
        for (var i = 0; i < Links.Count; i++) code.Name($"{Chain.Name} {(i == 0 ? "margin" : "link" + NumberText.Of(i + 1))}", Links[i]);
    }
}
