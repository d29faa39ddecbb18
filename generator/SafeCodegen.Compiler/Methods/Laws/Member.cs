using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>One chain as operations: its links, its member z of the softmin, and the slopes of z.</summary>
internal sealed class Member
{
    private readonly List<(string Name, Op Value)> _locals = [];

    public Member(ControllerModel model, Chain chain)
    {
        Chain = chain;
        Table = model.TableOf(chain);
        var lowering = model.LoweringOf(Table);
        var alongTime = new Derivation(model.Spec.RatesWith(chain.Barrier?.Table));

        EarlierLinks = [.. chain.Links.Take(chain.RelativeDegree - 1).Select(lowering.Of)];
        Value = lowering.Of(chain.LastLink);
        _locals.AddRange(EarlierLinks.Append(Value).Select((link, i) => (i == 0 ? "margin" : "link" + NumberText.Of(i + 1), link))
            .Skip(CanBeUndefined ? 0 : EarlierLinks.Count));
        Scale = 1;
        Slopes = SlopesOf(chain.LastLink);
        if (chain.Divisor is { } divisor)
        {
            // The quotient rule, arranged so that all slopes share one reciprocal and the root is never differentiated.
            var radicand = divisor is Product { Factors: [var root] } && root.Exponent == Rational.Half ? root.Base : null;
            Scale = 1 / lowering.Of(divisor);
            Value *= Scale;
            var bend = radicand is null ? Value : 0.5 * (Value * Scale);
            Slopes = [.. Slopes.Zip(SlopesOf(radicand ?? divisor), (link, below) => link - (bend * below))];
            _locals.AddRange([("scale", Scale), ("scaled", Value), ("bend", bend),
                radicand is null ? ("divisor", lowering.Of(divisor)) : ("divisor squared", lowering.Of(radicand))]);
        }

        Cost = Op.Closure([.. EarlierLinks, Value, .. Slopes]).Count + (2 * Slopes.Count(slope => !slope.Is(0))) + 4;

        Op[] SlopesOf(Expr expression) =>
            [.. model.Spec.States.Select(state => expression.Graph.Derivative(expression, state.Symbol)).Append(alongTime.Of(expression)).Select(lowering.Of)];
    }

    public Chain Chain { get; }

    public Table? Table { get; }

    /// <summary>h₁ to h_{r−1}.</summary>
    public IReadOnlyList<Op> EarlierLinks { get; }

    public Op Value { get; }

    /// <summary>The factor that all of <see cref="Slopes"/> lack.</summary>
    public Op Scale { get; }

    /// <summary>By each state, and last by time, through the parameters' rates.</summary>
    public IReadOnlyList<Op> Slopes { get; }

    /// <summary>Roughly, its operations.</summary>
    public int Cost { get; }

    /// <summary>A state range is finite wherever the state is.</summary>
    public bool CanBeUndefined => Chain.Barrier is not null;

    public void NameLocals(Routine code)
    {
        foreach (var (name, value) in _locals) code.Name($"{Chain.Name} {name}", value);
    }
}
