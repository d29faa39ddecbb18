using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Proves κ. The gradient of h̄ is a weighted mean of its members' gradients, so the largest bound of any member is a bound on it.</summary>
public static class KappaProver
{
    /// <summary>For all members together: a second or two.</summary>
    private const long Work = 800_000_000;

    /// <summary>How close to the steepest gradient found the proof gets while that is cheap, and how close it must get to be done.</summary>
    private const double Aim = 1.01, Enough = 1.04;

    public static KappaProof Prove(ControllerDesign design, CancellationToken cancellation = default) => Prove(design.Spec, design.Chains, cancellation);

    internal static KappaProof Prove(Spec spec, IReadOnlyList<Chain> chains, CancellationToken cancellation, long work = Work)
    {
        var (budget, scratch) = (new WorkBudget(work, cancellation), new ScratchGraph());
        List<(Chain Chain, GradientProof Proof)> members = [];
        foreach (var chain in chains)
        {
            try
            {
                var copy = scratch.Copy(chain);
                var isNormalized = chain is { Barrier.Normalize: Normalization.Auto, Divisor: not null };
                members.Add((chain, new(copy.Member, isNormalized ? copy.LastLink : null, new(spec, chain.Barrier?.Table), budget)));
            }
            catch (LimitExceededException limit)
            {
                return new(null, new(0, []), chain, chain, $"the gradient of '{chain.Name}' is too large to examine: {limit.Message}");
            }
        }

        foreach (var (_, proof) in members) proof.Search(climbs: 1, budget.Part(0.2 / members.Count));
        Steepest().Proof.Search(climbs: 8, budget.Part(0.1));

        // Work always goes to the member that holds the bound up, so the others are cut off early.
        while (Loosest().Proof is { CanImprove: true } proof && !budget.IsSpent && Goal() is var goal && proof.Bound > goal) proof.Refine(goal, budget);

        var (steepest, loosest) = (Steepest(), Loosest());
        steepest.Proof.Search(climbs: 1, new(work / 50, cancellation));
        var result = new KappaProof(null, steepest.Proof.Steepest, steepest.Chain, loosest.Chain, null) { Unrounded = loosest.Proof.Bound };
        return result.Unrounded < 1e150 ? result with { Bound = Digits.Up(result.Unrounded, 4) } : result with { Obstacle = Obstacle(loosest.Chain, loosest.Proof) };

        (Chain Chain, GradientProof Proof) Steepest() => members.Aggregate((best, next) => next.Proof.Found > best.Proof.Found ? next : best);

        (Chain Chain, GradientProof Proof) Loosest() => members.Aggregate((worst, next) => next.Proof.Bound > worst.Proof.Bound ? next : worst);

        double Goal()
        {
            var found = Steepest().Proof.Found;
            var close = found * (budget.ShareSpent < 0.05 ? Aim : Enough);
            return spec.Controller.Kappa?.Value is { } claim && KappaProof.Covers(claim, found) ? Math.Min(close, claim * KappaProof.Leeway) : close;
        }
    }

    private static string Obstacle(Chain chain, GradientProof proof) =>
        proof.Jump is { } test ? $"the {(chain.Divisor is null ? "" : "normalised ")}last link of '{chain.Name}' may jump where {Formula.Of(test, 60)} = 0"
        : proof.Singularity is { } point ? $"the gradient of '{chain.Name}' could not be bounded near {point.Place}"
        : $"the work ran out before the gradient of '{chain.Name}' was bounded";
}
