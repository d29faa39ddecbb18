using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods;

/// <summary>The generated class's named constants, as the laws read them.</summary>
internal static class Constants
{
    public static Op SampleTime { get; } = Named(nameof(SampleTime));

    public static Op Alpha { get; } = Named(nameof(Alpha));

    public static Op Delta { get; } = Named(nameof(Delta));

    public static Op Sharpness { get; } = Named(nameof(Sharpness));

    public static Op Kappa { get; } = Named(nameof(Kappa));

    public static Op GammaTheta { get; } = Named(nameof(GammaTheta));

    public static Op GammaLambda { get; } = Named(nameof(GammaLambda));

    public static Op GammaSafety { get; } = Named(nameof(GammaSafety));

    public static Op RelaxInner { get; } = Named(nameof(RelaxInner));

    public static Op RelaxOuter { get; } = Named(nameof(RelaxOuter));

    /// <summary>ln N / μ: how far h̄ can be below its least member.</summary>
    public static Op SoftminDepth { get; } = Named(nameof(SoftminDepth));

    public static Op Largest { get; } = Named("StepMath.Largest");

    public static Op NegligibleExponent { get; } = Named("StepMath.NegligibleExponent");

    private static Op Named(string name) => Op.Read(name, Varies.Never);
}
