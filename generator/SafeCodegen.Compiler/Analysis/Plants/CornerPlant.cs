using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>A plant that the spec allows, for searches that want an extreme one.</summary>
internal sealed record CornerPlant(double[] Unknowns, double[] Theta, double[] Lambda)
{
    private const int Count = 16;

    /// <summary>At random corners of the unknowns' ranges.</summary>
    public static IReadOnlyList<CornerPlant> Some(MatchedSpec spec)
    {
        // A theta_set may exclude every corner.
        if (spec.Matched.ThetaSet is not null) return [At(spec, unknown => unknown.Guess)];

        var sampler = new Sampler();
        return [.. Enumerable.Range(0, Count).Select(_ => At(spec, EitherEnd))];

        double EitherEnd(UnknownSpec unknown) => sampler.Next() < 0.5 ? unknown.Range.Low : unknown.Range.High;
    }

    private static CornerPlant At(MatchedSpec spec, Func<UnknownSpec, double> pick)
    {
        double[] unknowns = [.. spec.Plant.Unknowns.Select(pick)];
        return new(unknowns, [.. spec.Matched.Theta.Select(ValueOf)], [.. spec.Matched.Lambda.Select(ValueOf)]);

        double ValueOf(EstimateSpec estimate) => estimate.Definition.Evaluate(symbol => unknowns[symbol.Index]);
    }
}
