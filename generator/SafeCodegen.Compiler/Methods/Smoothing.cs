using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Chooses how much each state is smoothed for the method's rows, from the noise that reaches the input.
/// </summary>
internal static class Smoothing
{
    private const long Work = 30_000_000;

    /// <summary>
    /// How far one sensor's error may move an input from one sample to the next, in the input's units.
    /// </summary>
    private const double CalmNoise = 0.004;

    /// <summary>
    /// Where no gain would be below the first, smoothing is not worth its cost. Otherwise none is above the second.
    /// </summary>
    private const double Worthwhile = 0.5, MostGain = 0.25;

    /// <summary>With less, an error of the first measurement would never fade.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>
    /// By state, the share of the way to each measurement that a step goes. Null where the rows can take the
    /// measurements as they are.
    /// </summary>
    /// <param name="rowRate">α of the rows ψ' ≥ −α·ψ.</param>
    public static IReadOnlyList<double>? GainsFor(
        Spec spec, IReadOnlyList<Chain> chains, double rowRate, CancellationToken cancellation)
    {
        if (!spec.States.Any(state => state.Error?.Value > 0)) return null;

        var (survey, units) = (new ChainSurvey(spec, chains), PlantScales.InputUnits(spec));
        var (noise, budget) = (new double[spec.States.Count], new WorkBudget(Work, cancellation));
        foreach (var chain in chains.TakeWhile(_ => !budget.IsSpent))
        {
            if (survey.RestOf(chain, budget) is not { } rest) continue;
            var rules = LinkRule.AllOf(chain, spec);
            for (var i = 0; i < noise.Length; i++)
                noise[i] = Math.Max(noise[i], rest.NoiseAtInput(rules, rowRate, i, units));
        }

        if (!(CalmNoise / noise.Max() < Worthwhile)) return null;
        return [.. spec.States.Select((state, i) => state.Error?.Value > 0
            ? Digits.Nearest(Math.Max(LeastGain, Math.Min(MostGain, CalmNoise / noise[i])), 1)
            : 1)];
    }
}
