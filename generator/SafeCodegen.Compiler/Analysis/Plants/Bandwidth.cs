using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The plant's own rates, per second, which the defaults follow.</summary>
/// <param name="Linear">Of the fastest pole of A.</param>
/// <param name="Whole">The same with the terms that the input cancels counted in.</param>
internal sealed record Bandwidth(double Linear, double Whole)
{
    /// <summary>The highest rate times Δt that a held input follows as a continuous one would.</summary>
    public const double MostPerSample = 0.1;

    /// <summary>For a plant with no rate of its own, such as a chain of integrators.</summary>
    private const double Least = 2;

    /// <summary>What an input must keep up with. Of a cancelled pole, only the estimates' error is left.</summary>
    public double OfInput => Math.Max(Linear, Whole / 2);

    public static Bandwidth Of(MatchedSpec spec, DenseMatrix a, DenseMatrix b, CancellationToken cancellation)
    {
        var linear = Limited(Dense.SpectralRadius(a), spec);
        return new(linear, Math.Max(linear, Limited(RateThroughInputs(spec, a, b, cancellation), spec)));
    }

    /// <summary>The highest default rate of a chain or a row.</summary>
    public static double Highest(Spec spec) => MostPerSample / spec.ActingTime;

    /// <summary>The nearest rate that is at least <see cref="Least"/>, and that the sampling can follow.</summary>
    public static double Limited(double rate, Spec spec) =>
        Math.Min(Math.Max(Least, rate), MostPerSample / spec.SampleTime.Value);

    /// <summary>
    /// ω, at which the plant nears a barrier.
    /// A cancelled pole far above the loop's slowest, such as a motor's electrical one, has no part in that.
    /// </summary>
    public double OfMotion(double slowestPole) => Math.Max(Linear, Math.Min(Whole, 2 * slowestPole));

    /// <summary>The fastest pole with Fθ + d counted in, which is where an unknown spring or lag is.</summary>
    private static double RateThroughInputs(
        MatchedSpec spec, DenseMatrix a, DenseMatrix b, CancellationToken cancellation)
    {
        var load = new MatchedLoad(spec);
        if (load.IsConstant) return 0;

        var sampler = new Sampler();
        var box = Domain.StateBox(spec);
        var rates = CornerPlant.Some(spec).Select(plant => RateUnder(plant.Theta)).OrderBy(rate => rate).ToList();
        var upperQuartile = rates[rates.Count * 3 / 4];
        return Digits.Nearest(upperQuartile, 2);

        double RateUnder(double[] theta)
        {
            cancellation.ThrowIfCancellationRequested();
            var slopes = Chords(state => load.At(state, theta), sampler.Inside(box), box);
            var linearised = a - (b * Dense.Of(b.ColumnCount, a.RowCount, (input, state) => slopes[state][input]));
            return linearised.IsFinite() ? Dense.SpectralRadius(linearised) : 0;
        }
    }

    /// <summary>Slopes over half of each range, so that dry friction does not pass for a stiff spring.</summary>
    private static double[][] Chords(Func<double[], double[]> function, double[] state, Interval[] box)
    {
        var here = function(state);
        var slopes = new double[box.Length][];
        for (var i = 0; i < box.Length; i++)
        {
            double[] moved = [.. state];
            moved[i] += state[i] < box[i].Middle ? box[i].Width / 2 : -box[i].Width / 2;
            var run = moved[i] - state[i];
            slopes[i] = [.. function(moved).Select((there, j) => (there - here[j]) / run)];
        }

        return slopes;
    }
}
