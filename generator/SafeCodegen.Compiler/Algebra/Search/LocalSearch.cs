using static SafeCodegen.Compiler.Algebra.Euclidean;

namespace SafeCodegen.Compiler.Algebra;

internal sealed record Candidate(double[] Point, double Value);

/// <summary>
/// Climbs to a local maximum inside a box, by BFGS on differences. What it finds is a value that is reached, never a
/// bound.
/// </summary>
internal sealed class LocalSearch(Func<double[], double> function, Interval[] box, WorkBudget budget)
{
    private const double Probe = 1e-8;

    /// <summary>In radians.</summary>
    private const double FirstStep = 0.2;

    /// <summary>A step must gain this share of what its slope promises, and promise this share of the value.</summary>
    private const double SufficientRise = 1e-4, LeastRise = 1e-11;

    private static readonly Interval OffFaces = new(-0.99999, 0.99999);

    /// <summary>Each coordinate is the sine of an angle, so that a search has no bounds to mind.</summary>
    public static double[] PointAt(Interval[] box, double[] angles)
    {
        var point = new double[box.Length];
        for (var i = 0; i < point.Length; i++) point[i] = box[i].At((1 + Math.Sin(angles[i])) / 2);
        return point;
    }

    /// <summary>Stays just off the faces, where an angle has no slope.</summary>
    public static double[] AnglesOf(Interval[] box, double[] point) =>
        [.. box.Select((side, i) => side.Width > 0 ? Math.Asin(OffFaces.Clamp(2 * (point[i] - side.Middle) / side.Width)) : 0)];

    /// <summary>Climbs from the best few of the points. The first point is tried even when the budget is spent.</summary>
    public Candidate Best(IEnumerable<double[]> points, int climbs, int iterations)
    {
        var ranked = points.TakeWhile((_, i) => i == 0 || !budget.IsSpent)
            .Select(At)
            .OrderByDescending(candidate => candidate.Value)
            .ToList();
        return ranked.Take(climbs)
            .Select(start => Climb(start, iterations))
            .OrderByDescending(candidate => candidate.Value)
            .First();
    }

    private Candidate At(double[] point) =>
        new(point, function(point) is var value && double.IsNaN(value) ? double.NegativeInfinity : value);

    private Candidate Climb(Candidate start, int iterations)
    {
        if (budget.IsSpent) return start;
        var angles = AnglesOf(box, start.Point);
        var here = At(PointAt(box, angles));
        var gradient = Gradient(angles, here);
        var inverse = Array.ConvertAll(angles, _ => new double[angles.Length]);
        for (var i = 0; i < angles.Length; i++) inverse[i][i] = FirstStep / Length(gradient);

        for (var iteration = 0; iteration < iterations && !budget.IsSpent; iteration++)
        {
            var direction = Array.ConvertAll(inverse, row => Dot(row, gradient));
            if (LineSearch(angles, here.Value, direction, Dot(direction, gradient)) is not var (nextAngles, next)) break;
            var nextGradient = Gradient(nextAngles, next);
            Update(inverse, Moved(nextAngles, -1, angles), Moved(gradient, -1, nextGradient));
            (angles, here, gradient) = (nextAngles, next, nextGradient);
        }

        return here.Value > start.Value ? here : start;
    }

    private (double[] Angles, Candidate Reached)? LineSearch(double[] angles, double value, double[] direction, double rise)
    {
        if (!(rise > LeastRise * Math.Abs(value)) || double.IsInfinity(rise)) return null;
        var length = Math.Min(1, 1 / Length(direction));
        for (var attempt = 0; attempt < 16; attempt++, length /= 3)
        {
            var trial = Moved(angles, length, direction);
            var reached = At(PointAt(box, trial));
            if (reached.Value > value + (SufficientRise * length * rise)) return (trial, reached);
        }

        return null;
    }

    private double[] Gradient(double[] angles, Candidate here)
    {
        var (gradient, point) = (new double[angles.Length], (double[])here.Point.Clone());
        for (var i = 0; i < angles.Length; i++)
        {
            point[i] = box[i].At((1 + Math.Sin(angles[i] + Probe)) / 2);
            gradient[i] = point[i] == here.Point[i] ? 0 : (function(point) - here.Value) / Probe;
            point[i] = here.Point[i];
        }

        return gradient;
    }

    /// <summary>
    /// Where the function does not curve downwards, there is nothing to learn but that a longer step would do.
    /// </summary>
    private void Update(double[][] inverse, double[] step, double[] change)
    {
        budget.Spend(4 * step.Length * step.Length);
        var curvature = Dot(step, change);
        var mapped = Array.ConvertAll(inverse, row => Dot(row, change));
        var weight = 1 + (Dot(change, mapped) / curvature);
        for (var i = 0; i < step.Length; i++)
        {
            for (var j = 0; j < step.Length; j++)
            {
                var correction = (weight * step[i] * step[j]) - (mapped[i] * step[j]) - (step[i] * mapped[j]);
                inverse[i][j] += curvature > 0 ? correction / curvature : inverse[i][j];
            }
        }
    }
}
