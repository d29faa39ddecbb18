using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds the braking curve of a chain of relative degree 2: the fastest one on whose boundary
/// every plant was seen to be held within the limits, at speeds as far off as the guard takes them to be.
/// </summary>
internal sealed class CurveSearch
{
    private const int Points = 200, Halvings = 7, KneeRefinements = 6;

    /// <summary>The share of the inputs' push that is held back, as the search can miss the hardest state.</summary>
    private const double Reserve = 0.2;

    /// <summary>The same where several inputs brake together, as other barriers may need some of them.</summary>
    private const double SharedReserve = 0.5;

    /// <summary>
    /// The curve is a line over this share of the barrier's height. Nothing is gained by coming closer.
    /// </summary>
    private const double RoundedShare = 1e-3;

    /// <summary>
    /// Margins are tried down to these shares of the height, and decelerations between these of the brakes.
    /// </summary>
    private const double LeastMargin = 1e-4, FarMargin = 0.03, LeastBrakes = 1.0 / 16, MostBrakes = 2;

    private readonly MarginMotion _motion;
    private readonly RestAtBoundary _rest;
    private readonly WorkBudget _budget;
    private readonly List<(double[] Point, double Margin)> _starts = [];

    /// <summary>The least deceleration that the limits give at rest on the boundary.</summary>
    private readonly double _brakes = double.PositiveInfinity;

    /// <param name="alpha">That of the plain chain, whose boundary the search starts from.</param>
    public CurveSearch(RestAtBoundary rest, double alpha, WorkBudget budget)
    {
        var motion = rest.Motion;
        (_motion, _rest, _budget) = (motion, rest, budget);
        var (sampler, states) = (new Sampler(), Domain.StateBox(motion.Spec));
        for (var i = 0; i < Points && !budget.IsSpent; i++)
        {
            var point = motion.AsWritten(sampler.InsideOrOnFaces(states), sampler);
            var margin = i % 5 == 0 ? 0 : rest.Height * Spread(i % 2 == 0 ? LeastMargin : FarMargin, sampler);

            // Which end of a drag or a friction is the harder depends on the direction of motion.
            if (!motion.Land(point, margin, -alpha * Math.Max(margin, LeastMargin * rest.Height))) continue;
            TakeHardestPlant(point, sampler);
            _starts.Add((point, margin));
            if (margin == 0 && BrakesAt(point, 0, 0) is { } brakes) _brakes = Math.Min(_brakes, brakes);
        }
    }

    /// <summary>
    /// Null where the brakes have no limit, or cannot hold some state of the boundary under any curve.
    /// </summary>
    public BrakingCurve? With(double line)
    {
        var steepest = Bandwidth.Highest(_motion.Spec) - line;
        if (_brakes is not (> 0 and < double.PositiveInfinity) || !(steepest > 0)) return null;

        // A knee below the doubt of the speed would spend the brakes on noise. That doubt grows with the slope.
        var least = Math.Max(_brakes / steepest, Math.Sqrt(2 * _brakes * RoundedShare * _rest.Height));
        var knee = least;
        for (var i = 0; i < KneeRefinements; i++)
            knee = Math.Sqrt(knee * Math.Max(least, Doubt(LinkRule.Of(new BrakingCurve(line, _brakes, knee)))));

        knee = Digits.Up(knee, 2);
        var (held, overrun) =
            (LeastBrakes * _brakes, Math.Min((line == 0 ? 1 : MostBrakes) * _brakes, steepest * knee));
        if (!Holds(new(line, held, knee))) return null;
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Math.Sqrt(held * overrun);
            if (Holds(new(line, middle, knee))) held = middle;
            else overrun = middle;
        }

        return new(line, Digits.Down(held, 2), knee);
    }

    /// <summary>A share from this one to 1, about evenly on a scale of logarithms.</summary>
    private static double Spread(double least, Sampler sampler)
    {
        var share = 1.0;
        for (var root = Math.Sqrt(least); root < 0.99; root = Math.Sqrt(root)) share *= sampler.Next() < 0.5 ? root : 1;
        return share;
    }

    /// <summary>Of the speed, with what the brakes themselves change within a sample.</summary>
    private double Doubt(LinkRule rule) => _rest.Doubt([rule]) + (_brakes * _motion.Spec.ActingTime);

    /// <summary>On the boundary h' = −k(h), and ψ' = h'' + k'(h)·h' must be kept from falling below 0.</summary>
    private bool Holds(BrakingCurve curve)
    {
        var rule = LinkRule.Of(curve);
        var doubt = Doubt(rule);
        return _starts.TrueForAll(start =>
        {
            var (speed, slope) = (rule.At(start.Margin), rule.SlopeAt(start.Margin));
            return !_budget.IsSpent && !(BrakesAt(start.Point, start.Margin, speed + doubt) < slope * (speed + doubt));
        });
    }

    /// <summary>
    /// The best h'', less the reserve. Null where no safe state near the start has this margin and speed.
    /// </summary>
    private double? BrakesAt(double[] start, double margin, double speed)
    {
        double[] point = [.. start];
        if (!_motion.Land(point, margin, -speed) || _motion.BestAt(point) is not { } best) return null;
        if (double.IsInfinity(best)) return best;

        var push = Math.Abs(best - _motion.At(point)[2]);
        var isShared = _motion.Spec.Inputs.Where((_, j) => _motion.Gain(j) != 0).Skip(1).Any();
        return best - ((isShared ? SharedReserve : Reserve) * Math.Min(push, Math.Abs(best)));
    }

    /// <summary>Puts each unknown, disturbance and parameter at the end of its range that weakens the brakes.</summary>
    private void TakeHardestPlant(double[] point, Sampler sampler)
    {
        for (var i = 0; i < point.Length; i++)
        {
            if (_motion.Symbols[i].Role is SymbolRole.State or SymbolRole.Column) continue;
            var side = _motion.Box[i];
            var (low, high) = (BrakesWith(side.Low), BrakesWith(side.High));
            point[i] = (low < high || (!(high < low) && sampler.Next() < 0.5)) ? side.Low : side.High;

            double? BrakesWith(double value)
            {
                point[i] = value;
                return _motion.BestAt(point);
            }
        }
    }
}
