using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Lets each default chain of a guarded controller come as close as its brakes and its sensors allow. Its class-K
/// function is never below the plain α·h, so every start that the plain chain proves stays proved.
/// </summary>
internal sealed class FittedChains(Spec spec, IReadOnlyList<Chain> chains, ChainSurvey survey)
{
    /// <summary>A stand-off under this share of the barrier's height is not worth harder braking.</summary>
    private const double CloseShare = 0.005;

    /// <summary>
    /// From this share of the room up, a stand-off leaves too few starts, and comes before the brakes.
    /// </summary>
    private const double CrowdedShare = 2.0 / 3;

    /// <summary>As a multiple of the highest speed in the ranges.</summary>
    private const double SpeedsCovered = 1.25;

    /// <summary>Where the plant slows by itself, a steeper line leaves more of the brakes to the curve.</summary>
    private static readonly double[] SteeperLines = [1.3, 1.7];

    /// <param name="sides">The chains of one range or one <c>keep</c>, which share their class-K function.</param>
    /// <param name="plain">Their alpha by the ranges and the brakes alone.</param>
    /// <param name="braked">The most that the brakes allow it to be.</param>
    public (double Alpha, BrakingCurve? Curve) For(IReadOnlyList<Chain> sides, double plain, double braked,
        WorkBudget budget)
    {
        var rests = sides.Select(side => survey.RestOf(side, budget)).OfType<RestAtBoundary>().ToList();
        if (rests.Count < sides.Count) return (plain, null);

        var curve = sides.All(CanBrakeAlone) ? Curve(rests, plain, budget) : null;
        var alpha = curve is null ? Raised(rest => CloseShare * rest.Height, plain, braked) : plain;
        var isCrowded = rests.Exists(rest => rest.Standoff(alpha, curve) > CrowdedShare * rest.Room);
        return isCrowded ? (Raised(rest => rest.RoomyStandoff, alpha, Bandwidth.Highest(spec)), null) : (alpha, curve);

        double Raised(Func<RestAtBoundary, double> standoff, double from, double most) =>
            Math.Max(from, Digits.Down(rests.Max(rest => rest.LeastAlpha(standoff(rest), from, most)), 2));
    }

    private BrakingCurve? Curve(List<RestAtBoundary> rests, double plain, WorkBudget budget)
    {
        var searches = rests.ConvertAll(rest => new CurveSearch(rest, plain, budget));
        if (rests.TrueForAll(rest => IsDistanceAndSpeed(rest.Motion)) && With(line: 0) is { } pure
            && rests.TrueForAll(rest => StaysAbove(pure, plain, rest.Motion)))
        {
            return pure;
        }

        var best = With(plain);
        foreach (var factor in SteeperLines)
        {
            if (best is null || Share(best) <= CloseShare) break;
            if (With(Digits.Nearest(factor * plain, 2)) is { } steeper && Share(steeper) < Share(best)) best = steeper;
        }

        return best;

        double Share(BrakingCurve curve) => rests.Max(rest => rest.Standoff(plain, curve) / rest.Height);

        BrakingCurve? With(double line)
        {
            var curves = searches.Select(search => search.With(line)).TakeWhile(curve => curve is not null).ToList();
            return curves.Count < searches.Count
                ? null
                : new(line, curves.Min(curve => curve!.Deceleration), curves.Max(curve => curve!.Knee));
        }
    }

    /// <summary>With no symbol in both h and h', the second link's enclosure grows with k.</summary>
    private static bool IsDistanceAndSpeed(MarginMotion motion) =>
        !motion.Margin.Symbols().Intersect(motion.Speed.Symbols()).Any();

    /// <summary>Whether a curve lets in all that α·h does, up to well past the highest speed in the ranges.</summary>
    private bool StaysAbove(BrakingCurve curve, double alpha, MarginMotion motion)
    {
        var speed = SpeedsCovered * Tape.Enclose(motion.Speed, new Domain(spec, null).RangeOf).Magnitude;
        return speed.IsFinite() && curve.At(speed / alpha) >= speed;
    }

    /// <summary>A curve spends the brakes at every speed, so no barrier on other states may need them too.</summary>
    private bool CanBrakeAlone(Chain chain)
    {
        if (chain is not { RelativeDegree: 2, Barrier: null or { Table: null } }) return false;
        var inputs = InputsOf(chain).ToList();
        return chains.All(other => other == chain || other.RelativeDegree == 1 || !InputsOf(other).Any(inputs.Contains)
            || IsParallel(chain.Links[0], other.Links[0]));
    }

    private static IEnumerable<int> InputsOf(Chain chain) =>
        Enumerable.Range(0, chain.InputGains.Count).Where(j => !chain.InputGains[j].IsZero);

    private static bool IsParallel(Expr margin, Expr other) =>
        (margin + other).IsConstant || (margin - other).IsConstant
        || (margin.States() is [var state] && other.States() is [var same] && state == same);
}
