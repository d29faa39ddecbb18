using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Proves κ. The gradient of h̄ is a weighted mean of its terms' gradients, so the largest bound of any term bounds it.
/// </summary>
public static class KappaProver
{
    /// <summary>For all terms together: a second or two.</summary>
    private const long Work = 800_000_000;

    /// <summary>The shares of the work for climbing on every term, then on the steepest, and after the proof.</summary>
    private const double FirstClimbs = 0.2, SteepestClimbs = 0.1, LastClimb = 0.02;

    /// <summary>How close to the steepest gradient found the proof gets while that is cheap, and at the least.</summary>
    private const double Aim = 1.01, Enough = 1.04;

    private const double CheapShare = 0.05;

    /// <summary>The square of a larger bound would not fit a double.</summary>
    private const double LargestBound = 1e150;

    private const int LongestFormula = 60;

    public static KappaProof Prove(
        Spec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation, long work = Work)
    {
        var budget = new WorkBudget(work, cancellation);
        var scratch = new ScratchGraph();
        List<(Chain Chain, GradientProof Proof)> terms = [];
        foreach (var chain in chains)
        {
            try
            {
                terms.Add((chain, Begin(scratch.Copy(chain), new(spec, chain.Barrier?.Table), budget)));
            }
            catch (LimitExceededException limit)
            {
                var obstacle = $"the gradient of '{chain.Name}' is too large to examine: {limit.Message}";
                return new(null, new(0, []), chain, chain, obstacle);
            }
        }

        foreach (var (_, proof) in terms) proof.Search(climbs: 1, budget.Part(FirstClimbs / terms.Count));
        Steepest().Proof.Search(climbs: 8, budget.Part(SteepestClimbs));

        // Work always goes to the term that holds the bound up, so the others are cut off early.
        while (Loosest().Proof is { CanImprove: true } proof && !budget.IsSpent && proof.Bound > Goal())
            proof.Refine(Goal(), budget);

        var (steepest, loosest) = (Steepest(), Loosest());
        steepest.Proof.Search(climbs: 1, new((long)(LastClimb * work), cancellation));
        var bound = loosest.Proof.Bound;
        var result = new KappaProof(null, steepest.Proof.Steepest, steepest.Chain, loosest.Chain, null) { Unrounded = bound };
        return bound < LargestBound
            ? result with { Bound = Digits.Up(bound, 4) }
            : result with { Obstacle = Obstacle(loosest.Chain, loosest.Proof) };

        (Chain Chain, GradientProof Proof) Steepest() =>
            terms.Aggregate((best, next) => next.Proof.Found > best.Proof.Found ? next : best);

        (Chain Chain, GradientProof Proof) Loosest() =>
            terms.Aggregate((worst, next) => next.Proof.Bound > worst.Proof.Bound ? next : worst);

        double Goal()
        {
            var found = Steepest().Proof.Found;
            var close = found * (budget.ShareSpent < CheapShare ? Aim : Enough);
            return spec.Controller.Kappa?.Value is { } claim && KappaProof.Covers(claim, found)
                ? Math.Min(close, claim * KappaProof.Leeway)
                : close;
        }
    }

    private static GradientProof Begin(Chain chain, Domain domain, WorkBudget budget)
    {
        var isNormalized = chain is { Barrier.Normalize: Normalization.Auto, Divisor: not null };
        return new(chain.SoftminTerm, isNormalized ? chain.LastLink : null, domain, budget);
    }

    private static string Obstacle(Chain chain, GradientProof proof)
    {
        var link = chain.Divisor is null ? "last link" : "normalised last link";
        if (proof.Jump is { } test)
            return $"the {link} of '{chain.Name}' may jump where {Formula.Of(test, LongestFormula)} = 0";
        return proof.Singularity is { } point
            ? $"the gradient of '{chain.Name}' could not be bounded near {point.Location}"
            : $"the work ran out before the gradient of '{chain.Name}' was bounded";
    }
}
