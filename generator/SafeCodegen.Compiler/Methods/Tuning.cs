using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The settings of any of the paper's methods, for code that does not yet read the method's own design.</summary>
public sealed record Tuning(
    ControlMethod Method,
    double GammaTheta,
    double GammaLambda,
    double GammaSafety,
    double Alpha,
    double Delta,
    double Softmin,
    double? Kappa,
    Expr? Window,
    Relaxation? Relax,
    Sampling Sampling,
    SmidSettings? Smid)
{
    public static Tuning Of(MracDesign law) => new(
        law.Method, law.Settings.GammaTheta, law.Settings.GammaLambda, SecondEstimateDesign.RateIn(law.Spec.Controller),
        law.Settings.Alpha, law.Settings.Delta, law.Settings.Softmin, law.Kappa, (law as EbsfDesign)?.Window,
        law.Settings.Relax, EbsfDesign.SamplingIn(law.Spec.Controller), law.Smid);
}
