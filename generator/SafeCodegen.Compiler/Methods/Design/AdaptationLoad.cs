using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// A rule of thumb for the adaptation rates. Along an input b, the error and the estimates form an oscillator with ω² = γ|regressor|²·bᵀPb and
/// damping d = bᵀQb / 2bᵀPb. Euler steps undo that damping once the load Δt·ω²/d passes 1.
/// </summary>
/// <param name="Samples">The load per unit of γ_θ and of γ_λ at states drawn from the ranges, with the input that cancels F and the drift there.</param>
internal sealed record AdaptationLoad(IReadOnlyList<(double Theta, double Lambda)> Samples, double SuitedGammaTheta, double SuitedGammaLambda)
{
    private const int SampleCount = 200;

    public static AdaptationLoad Of(MatchedSpec spec, LinearDesign linear)
    {
        var (plant, b, sampleTime) = (spec.Matched, linear.B.ToDense(), spec.SampleTime.Value);
        var stiffness = b.TransposeThisAndMultiply(linear.P.ToDense() * b).Diagonal();
        var loss = b.TransposeThisAndMultiply((spec.Controller.LyapunovWeight?.Value.ToDense() ?? Dense.Identity(b.RowCount)) * b).Diagonal();
        var inputs = Enumerable.Range(0, b.ColumnCount).Where(j => stiffness[j] > 0).ToList();
        var perSquare = stiffness.Select((size, j) => 2 * sampleTime * size * size / loss[j]).ToList();

        var matched = new MatchedLoad(spec);
        double[] middle = [.. plant.Theta.Select(estimate => (estimate.Range.Low + estimate.Range.High) / 2)];
        var driftPerInput = b.TransposeThisAndMultiply(linear.A.ToDense()).MapIndexed((j, _, entry) => entry / b.Column(j).DotProduct(b.Column(j)));
        var (sampler, box) = (new Sampler(), Domain.StateBox(spec));
        var samples = Enumerable.Range(0, SampleCount).Select(_ => At(sampler.Inside(box))).ToList();

        // At a fast sample time the load would allow ringing far above the damping; ω ≤ 10d keeps it useful.
        var target = Math.Min(0.5, 100 * sampleTime * inputs.Min(j => loss[j] / (2 * stiffness[j])));
        return new(
            [.. samples.Select(sample => (sample.Theta, sample.Holding))],
            Suited(Quantile(samples.Select(sample => sample.Theta), 0.9)), Suited(Quantile(samples.Select(sample => sample.Moving), 0.5)));

        double Suited(double load) => load > 0 ? Digits.Nearest(target / load, 2) : 1;

        (double Theta, double Holding, double Moving) At(double[] state)
        {
            var loads = matched.At(state, middle);
            var (theta, holding, moving) = (0.0, 0.0, 0.0);
            foreach (var j in inputs)
            {
                theta += perSquare[j] * plant.Theta.Select((estimate, i) => estimate.Range.Width > 0 ? Math.Pow(matched.Regressor(j, i), 2) : 0).Sum();
                if (plant.Lambda[j].Range.Width == 0) continue;
                var cancelling = Math.Abs(loads[j] - LocalSearch.Dot(driftPerInput.Row(j).ToArray(), state));
                var feedback = Math.Abs(box.Select((side, i) => linear.K[j, i] * (state[i] - side.Middle)).Sum());
                (holding, moving) = (Math.Max(holding, LambdaLoad(j, cancelling)), Math.Max(moving, LambdaLoad(j, cancelling + feedback)));
            }

            return (theta, holding, moving);
        }

        double LambdaLoad(int j, double push)
        {
            var largest = spec.Inputs[j].Limits is { } limits ? Math.Max(-limits.Low, limits.High) : double.PositiveInfinity;
            return perSquare[j] * Math.Pow(Math.Min(push / plant.Lambda[j].Guess, largest), 2);
        }
    }

    /// <summary>The share of the ranges in which the load is above 1.</summary>
    public double ShareOverloaded(Tuning tuning) =>
        Samples.Average(sample => (sample.Theta * tuning.GammaTheta) + (sample.Lambda * tuning.GammaLambda) > 1 ? 1.0 : 0);

    private static double Quantile(IEnumerable<double> values, double share)
    {
        var sorted = values.Where(value => value < double.PositiveInfinity).OrderBy(value => value).ToList();
        return sorted.Count > 0 ? sorted[(int)(share * (sorted.Count - 1))] : 0;
    }
}
