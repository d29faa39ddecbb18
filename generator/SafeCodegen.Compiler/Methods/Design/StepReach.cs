using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// How far one held step typically moves each member of the softmin near its boundary. The law sees only the members near the least,
/// and only below outer, so one that moves much further than that in a sample can pass 0 before the law has seen it.
/// </summary>
internal static class StepReach
{
    private const int Samples = 32, Nearest = 9;

    /// <summary>The share of a sample over which a rate is differenced.</summary>
    private const double Instant = 1e-4;

    /// <summary>One figure for each chain. An input is taken at half the span of its limits, or else at the size of its feedback.</summary>
    public static IReadOnlyList<double> Of(MatchedSpec spec, int chainCount, SafeSet set, LinearDesign linear)
    {
        var (sampler, inputs) = (new Sampler(), linear.B.Transpose().Rows);
        var motions = Enumerable.Range(0, Samples).Select(_ => sampler.Inside(set.Box)).Select(state => (State: state, Velocities: VelocitiesAt(state))).ToList();
        return [.. Enumerable.Range(0, chainCount).Select(chain => motions
            .OrderBy(motion => Math.Abs(set.Member(chain, motion.State)) is var height && double.IsNaN(height) ? double.PositiveInfinity : height)
            .Take(Nearest)
            .Select(motion => motion.Velocities.Sum(velocity => Change(chain, motion.State, velocity)) is var reach && reach <= double.MaxValue ? reach : 0)
            .OrderBy(reach => reach)
            .ElementAt(Nearest / 2))];

        double[][] VelocitiesAt(double[] state) =>
        [
            [.. linear.A.Rows.Select(row => LocalSearch.Dot([.. row], state))],
            .. inputs.Select((column, j) =>
            {
                var push = spec.Inputs[j].Limits is { } limits ? limits.Width / 2 * spec.Matched.Lambda[j].Guess : LocalSearch.Dot([.. linear.K.Rows[j]], state);
                return column.Select(entry => entry * push).ToArray();
            }),
        ];

        double Change(int chain, double[] state, double[] velocity) =>
            Math.Abs(set.Member(chain, LocalSearch.Moved(state, Instant * spec.SampleTime.Value, velocity)) - set.Member(chain, state)) / Instant;
    }
}
