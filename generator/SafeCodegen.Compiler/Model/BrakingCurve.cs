using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Model;

/// <summary>
/// k(h) = b·h + √(2·a·h + c²) − c, which a default chain may have in place of α·h. The root is the speed from which
/// brakes stop a plant within the distance h, rounded off near h = 0.
/// </summary>
/// <param name="Line">b.</param>
/// <param name="Deceleration">a.</param>
/// <param name="Knee">c. Below this speed the root is nearly a line of slope a/c.</param>
public sealed record BrakingCurve(double Line, double Deceleration, double Knee)
{
    internal double At(double margin) => (Line * margin) + Root(margin) - Knee;

    internal double SlopeAt(double margin) => Line + (Deceleration / Root(margin));

    /// <summary>k(h) − b·h.</summary>
    internal ClassKSpec WithoutLine(ExpressionGraph graph)
    {
        var (h, knee) = (graph.Symbol("h", SymbolRole.State, 0), Digits.Exact(Knee));
        return new(h, ((2 * Digits.Exact(Deceleration) * h) + (knee * knee)).Sqrt() + -knee, [], default);
    }

    private double Root(double margin) => Math.Sqrt((2 * Deceleration * margin) + (Knee * Knee));
}
