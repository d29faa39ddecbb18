using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// How far one held step typically moves each softmin term near its boundary. The law sees only the terms near the
/// least, and only below outer, so one that travels much further in a sample can pass 0 before the law has seen it.
/// </summary>
internal sealed class StepTravel(MatchedSpec spec, SafeSet set, Matrix a, Matrix b, Matrix gain)
{
    private const int Samples = 32, NearestToBoundary = 9;

    /// <summary>The share of a sample over which a rate is differenced.</summary>
    private const double Instant = 1e-4;

    /// <summary>For each chain, the median travel at the sampled states that are nearest to its boundary.</summary>
    public IReadOnlyList<double> ByChain(int chainCount, CancellationToken cancellation)
    {
        var sampler = new Sampler();
        var motions = Enumerable.Range(0, Samples).Select(_ => MotionAt(sampler.Inside(set.Box))).ToList();
        var medians = new double[chainCount];
        for (var chain = 0; chain < chainCount; chain++)
        {
            cancellation.ThrowIfCancellationRequested();
            var nearest = motions.OrderBy(motion => Distance(chain, motion.State)).Take(NearestToBoundary);
            var travels = nearest.Select(motion => Travel(chain, motion)).OrderBy(travel => travel);
            medians[chain] = travels.ElementAt(NearestToBoundary / 2);
        }

        return medians;
    }

    /// <summary>An input is taken at half the span of its limits, or else at the size of its feedback.</summary>
    private Motion MotionAt(double[] state)
    {
        var feedback = gain.Apply(state);
        List<double[]> velocities = [a.Apply(state)];
        for (var j = 0; j < feedback.Length; j++)
        {
            var push = spec.Inputs[j].Limits is { Width: < double.PositiveInfinity } limits
                ? limits.Width / 2 * spec.Matched.Lambda[j].Guess
                : feedback[j];
            velocities.Add([.. b.Rows.Select(row => row[j] * push)]);
        }

        return new(state, velocities);
    }

    private double Distance(int chain, double[] state)
    {
        var distance = Math.Abs(set.Term(chain, state));
        return double.IsNaN(distance) ? double.PositiveInfinity : distance;
    }

    private double Travel(int chain, Motion motion)
    {
        var here = set.Term(chain, motion.State);
        var travel = 0.0;
        foreach (var velocity in motion.Velocities)
        {
            var moved = Euclidean.Moved(motion.State, Instant * spec.SampleTime.Value, velocity);
            travel += Math.Abs(set.Term(chain, moved) - here) / Instant;
        }

        return travel.IsFinite() ? travel : 0;
    }

    /// <param name="Velocities">The drift's, then each input's.</param>
    private sealed record Motion(double[] State, IReadOnlyList<double[]> Velocities);
}
