using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The generated class's named constants, as the laws read them.</summary>
internal static class Constants
{
    public static Op SampleTime { get; } = Op.Named(nameof(SampleTime));

    public static Op Alpha { get; } = Op.Named(nameof(Alpha));

    public static Op Delta { get; } = Op.Named(nameof(Delta));

    public static Op Sharpness { get; } = Op.Named(nameof(Sharpness));

    public static Op Kappa { get; } = Op.Named(nameof(Kappa));

    public static Op GammaTheta { get; } = Op.Named(nameof(GammaTheta));

    public static Op GammaLambda { get; } = Op.Named(nameof(GammaLambda));

    public static Op GammaSafety { get; } = Op.Named(nameof(GammaSafety));

    public static Op RelaxInner { get; } = Op.Named(nameof(RelaxInner));

    public static Op RelaxOuter { get; } = Op.Named(nameof(RelaxOuter));

    /// <summary>ln N / μ: how far h̄ can be below its least member.</summary>
    public static Op SoftminDepth { get; } = Op.Named(nameof(SoftminDepth));
}
