using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>One chain as the guard encloses it: its links, and ψ' = a + Σ bⱼ·uⱼ for the last one.</summary>
internal sealed class GuardedChain
{
    public GuardedChain(Chain chain, GuardedPlant plant)
    {
        var graph = plant.Graph;
        Chain = chain;
        Links = [.. chain.Links.Select(plant.Fold)];
        Gradient = [.. chain.Gradient.Select(plant.Fold)];
        Premise = graph.Add(chain.Premises.Select(premise =>
            graph.Call(Function.IfPositive, plant.Fold(-premise), plant.Undefined, graph.Zero)));
        ExplicitRate = plant.Fold(chain.ExplicitRate) + plant.Unless(chain.Jumps) + Premise;

        Expr[] direct =
        [
            plant.Fold(chain.Drift) + plant.Unless(chain.Jumps) + Premise,
            .. chain.InputGains.Select(plant.Fold),
        ];
        Expr[] shared =
        [
            graph.Dot(Gradient, plant.Drift) + ExplicitRate,
            .. chain.InputGains.Select((gain, j) =>
                gain.IsZero ? graph.Zero : graph.Dot(Gradient, plant.InputMatrix.Select(row => row[j]))),
        ];

        // Where terms cancel, the direct form is both cheaper and tighter.
        var row = GuardedPlant.CostOf(direct) <= GuardedPlant.CostOf(shared) ? direct : shared;
        (Drift, InputGains) = (row[0], [.. row.Skip(1)]);
        MayBeUndefined = chain.Jumps.Count > 0 || !chain.Links.Concat(chain.Gradient).All(IsEverywhereSmooth);
        Parameters = plant.WithRates(chain.Links.SelectMany(link => link.Symbols()), Table);
    }

    public Chain Chain { get; }

    public BarrierTable? Table => Chain.Barrier?.Table;

    /// <summary>Its table's rows as written, or one row with no columns.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Rows => Table?.Rows.Rows ?? [[]];

    public IReadOnlyList<Expr> Links { get; }

    /// <summary>a. It is undefined where a link may jump.</summary>
    public Expr Drift { get; }

    /// <summary>b.</summary>
    public IReadOnlyList<Expr> InputGains { get; }

    public IReadOnlyList<Expr> Gradient { get; }

    /// <summary>ψ' with the state held still. It is undefined where a link may jump.</summary>
    public Expr ExplicitRate { get; }

    /// <summary>0 where the links hold each disturbance's worst end, and otherwise undefined.</summary>
    public Expr Premise { get; }

    /// <summary>
    /// Its row may not exist, so it is also proved where every link is positive all through the tube.
    /// </summary>
    public bool MayBeUndefined { get; }

    /// <summary>The parameters and columns that move its links.</summary>
    public IReadOnlyList<Symbol> Parameters { get; }

    public static bool IsEverywhereSmooth(Expr value) => Traversal.Nodes([value]).All(IsSmoothOperation);

    private static bool IsSmoothOperation(Expr node) => node switch
    {
        { IsConstant: true } => true,
        Product product => product.Factors.All(factor =>
            factor.Exponent is { IsInteger: true, Sign: > 0 } || factor.Base.States().Count == 0),
        Call call => call.Function is Function.Sin or Function.Cos or Function.Exp or Function.Tanh or Function.Atan,
        _ => true,
    };
}
