using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>A plant that the spec allows, for searches that want an extreme one.</summary>
internal sealed record CornerPlant(double[] Unknowns, double[] Theta, double[] Lambda)
{
    private const int Count = 16;

    /// <summary>At random corners of the unknowns' ranges. A theta_set may exclude those, so it gives just the guesses.</summary>
    public static IReadOnlyList<CornerPlant> Some(MatchedSpec spec)
    {
        var plant = spec.Matched;
        if (plant.ThetaSet is not null) return [At(unknown => unknown.Guess)];
        var sampler = new Sampler();
        return [.. Enumerable.Range(0, Count).Select(_ => At(unknown => sampler.Next() < 0.5 ? unknown.Range.Low : unknown.Range.High))];

        CornerPlant At(Func<UnknownSpec, double> pick)
        {
            double[] unknowns = [.. spec.Plant.Unknowns.Select(pick)];
            return new(unknowns, Values(plant.Theta), Values(plant.Lambda));

            double[] Values(IEnumerable<EstimateSpec> estimates) =>
                [.. estimates.Select(estimate => estimate.Definition.Evaluate(symbol => unknowns[symbol.Index]))];
        }
    }
}
