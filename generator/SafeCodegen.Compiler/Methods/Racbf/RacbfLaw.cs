using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Mrac;

namespace SafeCodegen.Compiler.Methods.Racbf;

/// <summary>
/// The robust adaptive control barrier function: the last link is kept above what the estimates' error can cost it.
/// </summary>
internal sealed class RacbfLaw(MracFrame frame, MracState state, RacbfDesign design) : SecondEstimateLaw(frame, state, design)
{
    protected override string Formula => "The constraint q·z ≥ α(diam²/2γ_s − h), with q = ∇h.";

    protected override Op Weight(Op lastLink) => 1;

    protected override Op Floor(Op lastLink, Estimates theta, Estimates lambda)
    {
        Op diameterSquared = Frame.Design.Uncertainty.DiameterSquared;
        if (Frame.UsesSmid) diameterSquared = Op.Lesser(theta.DiameterSquared + lambda.DiameterSquared, diameterSquared);
        return MracConstants.Alpha * ((diameterSquared / (2 * GammaSafety)) - lastLink);
    }
}
