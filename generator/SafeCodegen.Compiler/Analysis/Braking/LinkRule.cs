using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>The class-K function k in ψᵢ₊₁ = ψᵢ' + k(ψᵢ), as numbers, for ψᵢ ≥ 0.</summary>
internal sealed record LinkRule(Func<double, double> At, Func<double, double> SlopeAt)
{
    /// <summary>The curve, or else α·ψ.</summary>
    public static LinkRule Of(double alpha, BrakingCurve? curve = null) =>
        curve is null ? new(link => alpha * link, _ => alpha) : Of(curve);

    public static LinkRule Of(BrakingCurve curve) => new(curve.At, curve.SlopeAt);

    /// <summary>One for each link but the last.</summary>
    public static LinkRule[] AllOf(Chain chain, Spec spec) => [.. Enumerable.Range(0, chain.RelativeDegree - 1)
        .Select(link => chain.ClassKIn(spec) is { } functions
            ? Of(ForLink(functions.Value, link))
            : Of(ForLink(chain.AlphaIn(spec).Value, link).Value, chain.CurveIn(spec)))];

    private static LinkRule Of(ClassKSpec function)
    {
        var slope = function.Value.Graph.Derivative(function.Value, function.Link);
        var tape = new Tape([function.Value, slope], [function.Link]);
        return new(link => tape.Evaluate([link]), link =>
        {
            tape.Evaluate([link]);
            return tape.Value(1);
        });
    }

    private static T ForLink<T>(IReadOnlyList<T> settings, int link) => settings[Math.Min(link, settings.Count - 1)];
}
