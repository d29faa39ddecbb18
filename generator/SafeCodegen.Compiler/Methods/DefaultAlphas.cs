using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Gives each chain that the spec leaves alone an alpha that follows the plant's speed and its brakes.
/// Too low an alpha only slows the plant, and too high a one leaves states with no safe input, so it errs low.
/// </summary>
internal static class DefaultAlphas
{
    private const long Work = 60_000_000;

    /// <summary>The share of the highest alpha that can be braked for. Other barriers may need the same brakes.</summary>
    private const double BrakeShare = 0.5;

    /// <summary>The share that it takes before it goes below 1, which is what a named method gives every chain.</summary>
    private const double BrakeShareBelowOne = 0.75;

    /// <summary>The α·Δt at which a slow sample rate takes it below 1.</summary>
    private const double MostPerSlowSample = 0.5;

    /// <summary>A search that ends this far below the plant's own pace has found a fault that no alpha mends.</summary>
    private const double Hopeless = 1e-3;

    private const int MostNeighbours = 16;

    /// <param name="chains">Of the spec as it is, where every alpha that was left out is 1.</param>
    public static Spec Fill(Spec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation)
    {
        if (spec.Controller.Implied.KeepsUnitAlphas) return spec;

        var open = chains.Where(chain => TakesDefault(spec, chain)).ToList();
        var others = chains.Where(chain => chain.Barrier?.Table is null)
            .OrderBy(chain => chain.RelativeDegree)
            .Select(chain => (Chain: chain, States: chain.Links[0].States()))
            .ToList();

        // The two sides of a range, or of one keep, share their alpha.
        var alphas = open
            .GroupBy(chain => chain.SpanIn(spec))
            .ToDictionary(sides => sides.Key, sides => Digits.Exact(Digits.Down(sides.Min(Suited), 2)));
        return spec with
        {
            Barriers = [.. spec.Barriers.Select(barrier => barrier with { Alpha = Filled(barrier.Alpha, barrier.Span) })],
            States = [.. spec.States.Select(state => state with { Alpha = Filled(state.Alpha, state.Span) })],
        };

        double Suited(Chain chain)
        {
            var states = new HashSet<Symbol>(chain.LastLink.States());
            var neighbours = others.Where(other => other.States.All(states.Contains)).Take(MostNeighbours);
            return For(spec, chain, [.. neighbours.Select(other => other.Chain)], new(Work / open.Count, cancellation));
        }

        Located<IReadOnlyList<Expr>> Filled(Located<IReadOnlyList<Expr>> alpha, SourceSpan owner) =>
            alphas.TryGetValue(owner, out var value) ? alpha with { Value = [spec.Graph.Number(value)] } : alpha;
    }

    private static bool TakesDefault(Spec spec, Chain chain) => chain switch
    {
        { RelativeDegree: 1 } => false,
        { Barrier: { } barrier } => !barrier.AlphaIsGiven && barrier.ClassK is null,
        _ => !chain.RangeIn(spec).AlphaIsGiven,
    };

    private static double For(Spec spec, Chain chain, IReadOnlyList<Chain> neighbours, WorkBudget budget)
    {
        var sampleTime = spec.SampleTime.Value;
        var sampled = Math.Max(Bandwidth.MostPerSample / sampleTime, Math.Min(1, MostPerSlowSample / sampleTime));
        var probe = new ApproachProbe(spec, chain, neighbours, highestAlpha: sampled / BrakeShare);
        var (free, mostBraked) = new AlphaSearch(spec, chain, probe, budget).Run();
        if (mostBraked < Hopeless * Math.Min(1, free)) return Math.Min(1, sampled);

        var braked = Math.Max(BrakeShare * mostBraked, Math.Min(1, BrakeShareBelowOne * mostBraked));
        return Math.Min(Math.Max(1, free), Math.Min(sampled, braked));
    }
}
