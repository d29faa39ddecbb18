using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>One chain as operations: its links, its scaled last link z, and the slopes of z.</summary>
internal sealed class BarrierTerm
{
    private readonly List<(string Name, Op Value)> _locals = [];

    public BarrierTerm(MracFrame frame, Chain chain)
    {
        (Chain, Table) = (chain, frame.TableOf(chain));
        var lowering = frame.LoweringOf(Table);
        var alongTime = new Derivation(frame.Spec.RatesWith(chain.Barrier?.Table));

        EarlierLinks = [.. chain.Links.Take(chain.RelativeDegree - 1).Select(lowering.Of)];
        Value = lowering.Of(chain.LastLink);
        var links = EarlierLinks.Append(Value).Select((link, i) => (i == 0 ? "margin" : "link" + NumberText.Of(i + 1), link));
        _locals.AddRange(links.Skip(CanBeUndefined ? 0 : EarlierLinks.Count));
        Scale = 1;
        Slopes = [.. chain.Gradient.Append(chain.ExplicitRate).Select(lowering.Of)];
        if (chain.Divisor is not { } divisor) return;

        // The quotient rule, arranged so that all slopes share one reciprocal and the root is never differentiated.
        var radicand = divisor is Product { Factors: [var root] } && root.Exponent == Rational.Half ? root.Base : null;
        var below = radicand ?? divisor;
        Scale = 1 / lowering.Of(divisor);
        Value *= Scale;
        var bend = radicand is null ? Value : 0.5 * (Value * Scale);
        var slopesBelow = frame.Spec.States.Select(state => below.Graph.Derivative(below, state.Symbol)).Append(alongTime.Of(below));
        Slopes = [.. Slopes.Zip(slopesBelow, (ofLink, ofDivisor) => ofLink - (bend * lowering.Of(ofDivisor)))];
        _locals.AddRange([("scale", Scale), ("scaled", Value), ("bend", bend)]);
        _locals.Add((radicand is null ? "divisor" : "divisor squared", lowering.Of(below)));
    }

    public Chain Chain { get; }

    public Table? Table { get; }

    /// <summary>h₁ to h_{r−1}.</summary>
    public IReadOnlyList<Op> EarlierLinks { get; }

    /// <summary>z.</summary>
    public Op Value { get; }

    /// <summary>The factor that all of <see cref="Slopes"/> lack.</summary>
    public Op Scale { get; }

    /// <summary>By each state, and last by time, through the parameters' rates.</summary>
    public IReadOnlyList<Op> Slopes { get; }

    /// <summary>A state range is finite wherever the state is.</summary>
    public bool CanBeUndefined => Chain.Barrier is not null;

    /// <summary>Each term's value, and <see cref="Minimum.OfLinks"/> of them all.</summary>
    public static (IReadOnlyList<Op> Values, Op LeastLink) Evaluate(Routine code, IReadOnlyList<BarrierTerm> terms)
    {
        foreach (var term in terms) term.NameLocals(code);
        var all = code.Fit([.. terms.Select(term => term.Value), .. terms.SelectMany(term => term.EarlierLinks)]);
        var undefinable = terms.Where(term => term.CanBeUndefined).Select(term => code.Let(term.Chain.Name + " scaled", term.Value)).ToList();
        return ([.. all.Take(terms.Count)], Minimum.OfLinks(all.Skip(terms.Count), undefinable));
    }

    public static List<BarrierGroup<BarrierTerm>> Group(IEnumerable<BarrierTerm> terms) =>
        BarrierGroup.Split(terms, term => (term.Chain.Name, term.Table, term.EstimateCost()));

    public void NameLocals(Routine code)
    {
        foreach (var (name, value) in _locals) code.Name($"{Chain.Name} {name}", value);
    }

    /// <summary>Its own operations, two for each slope that is used, and a few for its weight or its constraint.</summary>
    private int EstimateCost() => Op.Closure([.. EarlierLinks, Value, .. Slopes]).Count + (2 * Slopes.Count(slope => !slope.Is(0))) + 4;
}
