using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Tries the guard's test of a start all over the ranges.</summary>
internal static class ProvableStarts
{
    private const int MostStates = 4000, FewestStates = 100;

    /// <summary>Operations on intervals.</summary>
    private const double Work = 4_000_000;

    /// <summary>Of states drawn evenly from the ranges, the share that pass.</summary>
    public static double Share(GuardDesign design, CancellationToken cancellation)
    {
        var (test, sampler, box) = (new StartTest(design), new Sampler(), Domain.StateBox(design.Spec));
        var cost = design.Chains.Sum(chain => (double)chain.Rows.Count * (GuardedPlant.CostOf(chain.Links) + 10));
        var count = (int)Math.Max(FewestStates, Math.Min(MostStates, Work / cost));
        var passes = Enumerable.Range(0, count).Count(_ =>
        {
            cancellation.ThrowIfCancellationRequested();
            return test.Passes(sampler.Inside(box));
        });
        return (double)passes / count;
    }

    /// <summary>Whether one was found.</summary>
    public static bool Exist(GuardDesign design, CancellationToken cancellation) =>
        new StartTest(design).Passes(BranchAndBound.Centre(Domain.StateBox(design.Spec)))
            || Share(design, cancellation) > 0;
}
