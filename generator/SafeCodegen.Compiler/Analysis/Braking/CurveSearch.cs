using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Finds the braking curve that can be added to α·h in a chain of relative degree 2: the fastest one on whose boundary
/// every plant was seen to be held within the limits, at speeds as far off as the guard takes them to be.
/// </summary>
internal sealed class CurveSearch
{
    private const int Points = 160, Halvings = 7, KneeRefinements = 6;

    /// <summary>Of the deceleration that was found, as the search can miss the hardest state.</summary>
    private const double BrakeShare = 0.9;

    /// <summary>The curve is a line over this share of the barrier's height. Nothing is gained by coming closer.</summary>
    private const double RoundedShare = 1e-3;

    /// <summary>Margins are tried down to this share of the height, and decelerations within this factor of the brakes.</summary>
    private const double LeastMargin = 1e-4, DecelerationSpan = 4;

    private readonly MarginMotion _motion;
    private readonly RestAtBoundary _rest;
    private readonly WorkBudget _budget;
    private readonly List<(double[] Point, double Margin)> _starts = [];

    /// <summary>The least deceleration that the limits give at rest on the boundary.</summary>
    private readonly double _brakes = double.PositiveInfinity;

    public CurveSearch(RestAtBoundary rest, WorkBudget budget)
    {
        var motion = rest.Motion;
        (_motion, _rest, _budget) = (motion, rest, budget);
        var (sampler, states) = (new Sampler(), Domain.StateBox(motion.Spec));
        for (var i = 0; i < Points && !budget.IsSpent; i++)
        {
            var point = motion.AsWritten(sampler.InsideOrOnFaces(states), sampler);
            TakeHardestPlant(point, sampler);
            var isAtWall = i % 5 == 0;
            _starts.Add((point, isAtWall ? 0 : rest.Height * Math.Pow(LeastMargin, sampler.Next())));
            if (isAtWall && BrakesAt(point, 0, 0) is { } brakes) _brakes = Math.Min(_brakes, brakes);
        }
    }

    /// <summary>Null where the brakes have no limit, or cannot hold some state of the boundary under any curve.</summary>
    public BrakingCurve? Beside(double alpha)
    {
        var steepest = Bandwidth.Highest(_motion.Spec) - alpha;
        if (_brakes is not (> 0 and < double.PositiveInfinity) || !(steepest > 0)) return null;

        // A knee below the doubt of the speed would spend the brakes on noise. That doubt grows with the slope.
        var least = Math.Max(_brakes / steepest, Math.Sqrt(2 * _brakes * RoundedShare * _rest.Height));
        var knee = least;
        for (var i = 0; i < KneeRefinements; i++)
            knee = Math.Sqrt(knee * Math.Max(least, Doubt(LinkRule.Of(alpha, new(_brakes, knee)))));

        knee = Digits.Up(knee, 2);
        var (held, overrun) = (_brakes / DecelerationSpan, Math.Min(_brakes * DecelerationSpan, steepest * knee));
        if (!Holds(alpha, new(held, knee))) return null;
        for (var i = 0; i < Halvings; i++)
        {
            var middle = Math.Sqrt(held * overrun);
            if (Holds(alpha, new(middle, knee))) held = middle;
            else overrun = middle;
        }

        return new(Digits.Down(BrakeShare * held, 2), knee);
    }

    /// <summary>Of the speed, with what the brakes themselves change within a sample.</summary>
    private double Doubt(LinkRule rule) => _rest.Doubt([rule]) + (_brakes * _motion.Spec.ActingTime);

    /// <summary>On the boundary h' = −k(h), and ψ' = h'' + k'(h)·h' must be kept from falling below 0.</summary>
    private bool Holds(double alpha, BrakingCurve curve)
    {
        var rule = LinkRule.Of(alpha, curve);
        var doubt = Doubt(rule);
        return _starts.TrueForAll(start =>
        {
            var speed = rule.At(start.Margin) + doubt;
            return !_budget.IsSpent && !(BrakesAt(start.Point, start.Margin, speed) < rule.SlopeAt(start.Margin) * speed);
        });
    }

    /// <summary>The best h''. Null where no safe state near the start has this margin and speed.</summary>
    private double? BrakesAt(double[] start, double margin, double speed)
    {
        double[] point = [.. start];
        return _motion.Land(point, margin, -speed) ? _motion.BestAt(point) : null;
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
