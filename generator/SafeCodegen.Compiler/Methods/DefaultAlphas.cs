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
    private const long Work = 60_000_000, FittingWork = 200_000_000;

    /// <summary>The share of the highest alpha that can be braked for. Other barriers may need the same brakes.</summary>
    private const double BrakeShare = 0.5;

    /// <summary>The share that it takes before it goes below 1, which is what a named method gives every chain.</summary>
    private const double BrakeShareBelowOne = 0.75;

    /// <summary>The α·Δt at which a slow sample rate takes it below 1.</summary>
    private const double MostPerSlowSample = 0.5;

    /// <summary>A search that ends this far below the plant's own pace has found a fault that no alpha mends.</summary>
    private const double Hopeless = 1e-3;

    /// <param name="chains">Of the spec as it is, where every alpha that was left out is 1.</param>
    /// <param name="fits">Whether to go on to <see cref="FittedChains"/>.</param>
    public static Spec Fill(Spec spec, IReadOnlyList<Chain> chains, bool fits, CancellationToken cancellation)
    {
        if (spec.Controller.Implied.KeepsUnitAlphas) return spec;

        var open = chains.Where(chain => TakesDefault(spec, chain)).ToList();
        var survey = new ChainSurvey(spec, chains);
        var (alphas, fitted) = (new Dictionary<SourceSpan, Rational>(), new Dictionary<SourceSpan, BrakingCurve?>());

        // The two sides of a range, or of one keep, share their alpha.
        foreach (var sides in open.GroupBy(chain => chain.SpanIn(spec)))
        {
            var found = sides.Select(side => For(spec, side, survey.NeighboursOf(side), new(Work / open.Count, cancellation)))
                .ToList();
            var pace = sides.Min(side => SlewPace.OfLinks(spec, side));
            var plain = Digits.Down(Math.Min(found.Min(side => side.Alpha), pace), 2);
            var budget = new WorkBudget(FittingWork * found.Count / open.Count, cancellation);

            // A fitted chain counts on brakes that come at once.
            var (alpha, curve) = fits && double.IsInfinity(pace)
                ? new FittedChains(spec, chains, survey).For([.. sides], plain, found.Min(side => side.Most), budget)
                : (plain, null);
            alphas[sides.Key] = Digits.Exact(alpha);
            if (alpha > plain || curve is not null) fitted[sides.Key] = curve;
        }

        return spec with
        {
            Barriers = [.. spec.Barriers.Select(barrier => barrier with { Alpha = Filled(barrier.Alpha, barrier.Span) })],
            States = [.. spec.States.Select(state => state with { Alpha = Filled(state.Alpha, state.Span) })],
            Fitted = fitted,
        };

        Located<IReadOnlyList<Expr>> Filled(Located<IReadOnlyList<Expr>> alpha, SourceSpan owner) =>
            alphas.TryGetValue(owner, out var value) ? alpha with { Value = [spec.Graph.Number(value)] } : alpha;
    }

    private static bool TakesDefault(Spec spec, Chain chain) => chain switch
    {
        { RelativeDegree: 1 } => false,
        { Barrier: { } barrier } => !barrier.AlphaIsGiven && barrier.ClassK is null,
        _ => chain.RangeIn(spec) is { AlphaIsGiven: false, ClassK: null },
    };

    /// <summary>The plain alpha, and the most that the brakes and the sampling allow.</summary>
    private static (double Alpha, double Most) For(
        Spec spec, Chain chain, IReadOnlyList<Chain> neighbours, WorkBudget budget)
    {
        var sampled = Math.Max(Bandwidth.Highest(spec), Math.Min(1, MostPerSlowSample / spec.ActingTime));
        var probe = new ApproachProbe(spec, chain, neighbours, highestAlpha: sampled / BrakeShare);
        var (free, mostBraked) = new AlphaSearch(spec, chain, probe, budget).Run();
        if (mostBraked < Hopeless * Math.Min(1, free)) return (Math.Min(1, sampled), Math.Min(1, sampled));

        var braked = Math.Max(BrakeShare * mostBraked, Math.Min(1, BrakeShareBelowOne * mostBraked));
        var most = Math.Min(sampled, braked);
        return (Math.Min(Math.Max(1, free), most), most);
    }
}
