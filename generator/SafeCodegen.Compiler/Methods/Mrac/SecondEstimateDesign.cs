using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>A law that constrains the plant as a second pair of estimates sees it, on the unscaled last links.</summary>
public abstract record SecondEstimateDesign(MracBasis Shared) : MracDesign(Shared)
{
    private const double UsualRate = 10;

    /// <summary>γ_s, the rate at which the second estimates adapt.</summary>
    public double GammaSafety => RateIn(Spec.Controller);

    public override bool UsesScaledLinks => false;

    public static double RateIn(ControllerSpec given) => given.GammaSafety?.Value ?? UsualRate;
}
