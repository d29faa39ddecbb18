using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>
/// Lets each default chain of a guarded controller come as close as its brakes and its sensors allow. It only ever adds
/// to α·h, so every state that is inside the plain chain stays inside.
/// </summary>
internal sealed class FittedChains(Spec spec, IReadOnlyList<Chain> chains, ChainSurvey survey)
{
    /// <summary>A stand-off under this share of the barrier's height is not worth harder braking.</summary>
    private const double CloseShare = 0.005;

    /// <summary>From this share of the room up, a stand-off leaves too few starts, and comes before the brakes.</summary>
    private const double CrowdedShare = 2.0 / 3;

    /// <summary>Where the plant slows by itself, a steeper line leaves more of the brakes to the curve.</summary>
    private static readonly double[] SteeperLines = [1.3, 1.7];

    /// <param name="sides">The chains of one range or one <c>keep</c>, which share their class-K function.</param>
    /// <param name="plain">Their alpha by the ranges and the brakes alone.</param>
    /// <param name="braked">The most that the brakes allow it to be.</param>
    public (double Alpha, BrakingCurve? Curve) For(IReadOnlyList<Chain> sides, double plain, double braked, WorkBudget budget)
    {
        var rests = sides.Select(side => survey.RestOf(side, budget)).OfType<RestAtBoundary>().ToList();
        if (rests.Count < sides.Count) return (plain, null);

        var fitted = (sides.All(CanBrakeAlone) ? WithCurve(rests, plain, budget) : null)
            ?? (Raised(rest => CloseShare * rest.Height, plain, braked), null);
        var isCrowded = rests.Exists(rest => Standoff(rest, fitted) > CrowdedShare * rest.Room);
        return isCrowded ? (Raised(rest => rest.RoomyStandoff, fitted.Alpha, Bandwidth.Highest(spec)), null) : fitted;

        double Raised(Func<RestAtBoundary, double> standoff, double from, double most) =>
            Math.Max(from, Digits.Down(rests.Max(rest => rest.LeastAlpha(standoff(rest), from, most)), 2));
    }

    private static double Standoff(RestAtBoundary rest, (double Alpha, BrakingCurve? Curve) rule) =>
        rest.Standoff(rule.Alpha, rule.Curve);

    private static (double Alpha, BrakingCurve? Curve)? WithCurve(List<RestAtBoundary> rests, double plain, WorkBudget budget)
    {
        var searches = rests.ConvertAll(rest => new CurveSearch(rest, budget));
        var best = Beside(plain);
        foreach (var factor in SteeperLines)
        {
            if (best is not { } known || Share(known) <= CloseShare) break;
            if (Beside(Digits.Nearest(factor * plain, 2)) is { } steeper && Share(steeper) < Share(known)) best = steeper;
        }

        return best;

        double Share((double, BrakingCurve?) rule) => rests.Max(rest => Standoff(rest, rule) / rest.Height);

        (double, BrakingCurve?)? Beside(double alpha)
        {
            var curves = searches.Select(search => search.Beside(alpha)).TakeWhile(curve => curve is not null).ToList();
            return curves.Count < searches.Count
                ? null
                : (alpha, new(curves.Min(curve => curve!.Deceleration), curves.Max(curve => curve!.Knee)));
        }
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

    private static bool IsParallel(Expr margin, Expr other) => (margin + other).IsConstant || (margin - other).IsConstant
        || (margin.States() is [var state] && other.States() is [var same] && state == same);
}
