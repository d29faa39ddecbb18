using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Model;

/// <summary>
/// √(2·a·h + c²) − c: the speed from which brakes stop a plant within the distance h, rounded off near h = 0.
/// A default chain adds it to α·h.
/// </summary>
/// <param name="Deceleration">a.</param>
/// <param name="Knee">c. Below this speed the curve is nearly a line of slope a/c.</param>
public sealed record BrakingCurve(double Deceleration, double Knee)
{
    internal double At(double margin) => Math.Sqrt((2 * Deceleration * margin) + (Knee * Knee)) - Knee;

    internal double SlopeAt(double margin) => Deceleration / (At(margin) + Knee);

    internal ClassKSpec AsFunction(ExpressionGraph graph)
    {
        var (h, knee) = (graph.Symbol("h", SymbolRole.State, 0), Digits.Exact(Knee));
        return new(h, ((2 * Digits.Exact(Deceleration) * h) + (knee * knee)).Sqrt() + -knee, [], default);
    }
}
