using SafeCodegen.Compiler.Analysis;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The linear part of a design: all that follows from A, B, the weights and the sample time.</summary>
/// <param name="Linear">Its error bounds are still 0: they need the adaptation rates.</param>
/// <param name="LeastEigenvalue">λ_min(P).</param>
internal sealed record ReferenceModel(
    LinearDesign Linear, TrackingDesign Tracking, double LeastEigenvalue, Bandwidth Bandwidth)
{
    public LinearDesign WithErrorBounds(UncertaintySize uncertainty, double gammaTheta, double gammaLambda)
    {
        return Linear with { ErrorBound = Bound(uncertainty.FromGuess), RestartErrorBound = Bound(uncertainty.Diameter) };

        double Bound(SquaredSize size) =>
            Math.Sqrt(((size.Theta / gammaTheta) + (size.Lambda / gammaLambda)) / LeastEigenvalue);
    }
}
