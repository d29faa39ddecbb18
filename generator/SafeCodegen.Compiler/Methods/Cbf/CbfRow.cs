using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Cbf;

/// <summary>One chain's constraint ψ' ≥ −α·(ψ_low − buffer) at the estimates, as slopes·u ≥ need.</summary>
internal sealed class CbfRow
{
    /// <summary>A state up to <see cref="Limit.Largest"/> is still far from overflow after this, in a float too.</summary>
    private const double MostGain = 1e9;

    private readonly CbfFrame _frame;
    private readonly Lowering _point;
    private readonly Op _drift;

    /// <param name="pointFor">Gives the spec's expressions at the estimates, and at the current row of a table.</param>
    public CbfRow(CbfFrame frame, Chain chain, Func<Table?, Lowering> pointFor)
    {
        (_frame, Chain, Table) = (frame, chain, frame.TableOf(chain));
        _point = pointFor(Table);
        Slopes = [.. chain.InputGains.Select(_point.Of)];
        Op[] values = [.. chain.Links.Append(chain.Drift).Select(_point.Of)];
        if (chain.Rate.Recurrence() is { } steps && ByRecurrence(steps) is var other && CostOf(other) < CostOf(values)) values = other;
        (Links, _drift) = ([.. values.Take(chain.RelativeDegree)], values[chain.RelativeDegree]);
        if (frame.Smoother is { } smoother) _drift += _point.Dot(chain.Gradient, smoother.MissingRates);
        Cost = CostOf(values) + (3 * Slopes.Count) + 8;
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

    /// <summary>Whether it is linear in the state alone, with numbers so small that it is finite wherever the state is.</summary>
    public bool IsAlwaysFinite => Chain.RowClassK is null && Chain.Links.Append(Chain.Drift).All(value => value.Symbols().All(symbol =>
        symbol.Role == SymbolRole.State && IsTame(value.Graph.Derivative(value, symbol)))
        && !Traversal.Nodes([value]).Any(node => node is Call or Product && !node.IsConstant));

    /// <param name="gaps">A view of the guard's gaps, for a table.</param>
    public Op Need(Routine code, Variable? gaps = null)
    {
        NameLinks(code);
        code.Fit([.. Links, .. Slopes, _drift]);
        return code.Let(Chain.Name + " need", -AllowedFall(Kept(code, gaps)) - _drift);
    }

    /// <summary>See <see cref="RowComforts{T}"/>.</summary>
    public Op Comfort(Routine code)
    {
        NameLinks(code);
        return AllowedFall(Op.Greater(Links[Links.Count - 1], 0)) - AllowedFall(Kept(code, null));
    }

    public void NameLinks(Routine code)
    {
        for (var i = 0; i < Links.Count; i++) code.Name($"{Chain.Name} {(i == 0 ? "margin" : "link" + NumberText.Of(i + 1))}", Links[i]);
    }

    private Op Kept(Routine code, Variable? gaps) =>
        Links[Links.Count - 1] - (_frame.Guard?.Standoff(code, Chain, _point, gaps) ?? 0);

    private Op AllowedFall(Op height) => Chain.RowClassK?.At(height) ?? (CbfFrame.Alpha * height);

    /// <summary>The links and then the drift, each from what came before. That is often less work than their collected terms.</summary>
    private Op[] ByRecurrence(IReadOnlyList<LinkStep> steps)
    {
        List<Op> values = [_point.Of(Chain.Links[0])];
        for (var i = 0; i < steps.Count; i++)
        {
            var before = i + 1 < steps.Count ? values[i] : _point.Of(steps[i - 1].Rate);
            values.Add(_point.Of(steps[i].Rate) + (_point.Of(steps[i].Alpha) * before));
        }

        return [.. values];
    }

    private bool IsTame(Expr slope) => slope.IsConstant && (1 + _frame.Design.Alpha) * Math.Abs(slope.Value) < MostGain;

    private int CostOf(Op[] values) => Op.Closure([.. values, .. Slopes]).Count(op => op.Kind != OpKind.Negate);
}
