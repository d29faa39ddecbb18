using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The plant's own rates, which the defaults follow: at least 2 per second, within what the sample time can follow.</summary>
/// <param name="Linear">Of the fastest pole of A.</param>
/// <param name="Whole">The same with the terms that the input cancels counted in.</param>
internal sealed record Pace(double Linear, double Whole)
{
    /// <summary>What an input must keep up with. A cancelled pole counts half, as only the estimates' error of it is left.</summary>
    public double OfInput => Math.Max(Linear, Whole / 2);

    public static Pace Of(MatchedSpec spec, DenseMatrix a, DenseMatrix b)
    {
        var most = 0.1 / spec.SampleTime.Value;
        var linear = Math.Min(most, Math.Max(2, Dense.SpectralRadius(a)));
        return new(linear, Math.Max(linear, Math.Min(most, RateThroughInputs(spec, a, b))));
    }

    /// <summary>
    /// ω, at which the plant nears a barrier.
    /// A cancelled pole far above the loop's slowest, such as a motor's electrical one, has no part in that.
    /// </summary>
    public double OfMotion(double slowestPole) => Math.Max(Linear, Math.Min(Whole, 2 * slowestPole));

    /// <summary>
    /// The fastest pole with Fθ + d counted in, which is where an unknown spring or time constant is.
    /// Slopes span half a range, so that dry friction does not pass for a stiff spring.
    /// </summary>
    private static double RateThroughInputs(MatchedSpec spec, DenseMatrix a, DenseMatrix b)
    {
        var (load, sampler, box) = (new MatchedLoad(spec), new Sampler(), Domain.StateBox(spec));
        if (load.IsConstant) return 0;
        var rates = CornerPlant.Some(spec).Select(plant => RateUnder(plant.Theta)).OrderBy(rate => rate).ToList();
        return Digits.Nearest(rates[rates.Count * 3 / 4], 2);

        double RateUnder(double[] theta)
        {
            var state = sampler.Inside(box);
            var here = load.At(state, theta);
            var slopes = box.Select((side, i) =>
            {
                double[] moved = [.. state];
                moved[i] += state[i] < side.Middle ? side.Width / 2 : -side.Width / 2;
                return load.At(moved, theta).Select((there, j) => (there - here[j]) / (moved[i] - state[i])).ToArray();
            }).ToList();
            var linearised = a - (b * Dense.Of(b.ColumnCount, a.RowCount, (j, i) => slopes[i][j]));
            return linearised.IsFinite() ? Dense.SpectralRadius(linearised) : 0;
        }
    }
}
