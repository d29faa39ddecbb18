using SafeCodegen.Compiler.Algebra;
using static SafeCodegen.Compiler.Algebra.Euclidean;
using static SafeCodegen.Compiler.Algebra.LocalSearch;

namespace SafeCodegen.Compiler.Analysis;

/// <param name="Level">The highest h̄ allowed.</param>
/// <param name="Excess">A function of the state and h̄ that must not be positive.</param>
internal sealed record LandingTarget(double Level, WorkBudget Work, Func<double[], double, double>? Excess = null);

/// <summary>
/// Takes Gauss–Newton steps of least norm to a safe state at which L_g h̄ = 0.
/// Points are the angles of <see cref="LocalSearch"/> here.
/// </summary>
/// <param name="scale">The largest h̄.</param>
internal sealed class AuthorityLanding(SafeSet set, double softmin, double scale)
{
    private const double Tolerance = 1e-7, Probe = 1e-8, Damping = 1e-9;

    /// <summary>In radians.</summary>
    private const double LongestStep = 0.5;

    /// <summary>A step that leaves more than this share of the misfit ends the attempt.</summary>
    private const double Stagnant = 0.99;

    /// <summary>An inequality met by less than this share of the misfit would break again if it left the step.</summary>
    private const double BarelyMet = 1e-3;

    private const int Backtracks = 4, WorkPerSolve = 1000;

    /// <summary>Null where it does not arrive.</summary>
    public Candidate? From(double[] angles, LandingTarget target, int iterations)
    {
        var here = Measure(angles, target);
        for (var iteration = 0; iteration < iterations && here.Misfit > Tolerance && !target.Work.IsSpent; iteration++)
        {
            var direction = NewtonStep(angles, here, target);
            var length = Math.Min(1, LongestStep / Length(direction));
            if (!(length > 0)) return null;

            var before = here.Misfit;
            for (var attempt = 0; attempt < Backtracks && here.Misfit == before; attempt++, length /= 4)
            {
                var trial = Moved(angles, length, direction);
                var there = Measure(trial, target);
                if (there.Misfit < before) (angles, here) = (trial, there);
            }

            if (here.Misfit > Stagnant * before) return null;
        }

        return here.Misfit <= Tolerance ? new(angles, here.Height) : null;
    }

    private bool IsEquality(int row) => row < set.Authority.Length;

    private double[] NewtonStep(double[] angles, Residuals here, LandingTarget target)
    {
        var slack = -(BarelyMet * here.Misfit) - Tolerance;
        int[] active = [.. Enumerable.Range(0, here.Rows.Length).Where(row => IsEquality(row) || here.Rows[row] > slack)];
        var slopes = Dense.Of(active.Length, angles.Length, (_, _) => 0);
        for (var column = 0; column < angles.Length; column++)
        {
            double[] probed = [.. angles];
            probed[column] += Probe;
            var there = Measure(probed, target).Rows;
            for (var i = 0; i < active.Length; i++) slopes[i, column] = (there[active[i]] - here.Rows[active[i]]) / Probe;
        }

        target.Work.Spend(WorkPerSolve + (active.Length * active.Length * (active.Length + angles.Length)));
        var normal = slopes.TransposeAndMultiply(slopes) + (Damping * Dense.Identity(active.Length));
        var wanted = Dense.Of(active.Length, 1, (i, _) => -here.Rows[active[i]]);
        return slopes.TransposeThisAndMultiply(normal.LU().Solve(wanted)).ToColumnMajorArray();
    }

    private Residuals Measure(double[] angles, LandingTarget target)
    {
        // The authority takes half the work of h̄, and an excess takes two more evaluations.
        target.Work.Spend(set.Cost * (target.Excess is null ? 3 : 7) / 2);
        var state = PointAt(set.Box, angles);
        var height = set.EvaluateWithAuthority(state, softmin);
        double[] rows =
        [
            .. set.Authority,
            (height - target.Level) / scale,
            -height / scale,
            .. Array.ConvertAll(set.Links, link => -link / scale),
            target.Excess is null ? -1 : target.Excess(state, height) / scale,
        ];

        var misfit = 0.0;
        for (var row = 0; row < rows.Length; row++) misfit += !IsEquality(row) && rows[row] < 0 ? 0 : rows[row] * rows[row];
        return new(height, rows, Math.Sqrt(misfit));
    }

    /// <param name="Rows">The authority, which must be 0, then what must not be positive.</param>
    private readonly record struct Residuals(double Height, double[] Rows, double Misfit);
}
