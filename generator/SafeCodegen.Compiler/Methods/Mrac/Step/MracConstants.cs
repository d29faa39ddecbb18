using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>The generated class's named constants: as the laws read them, and their values.</summary>
internal static class MracConstants
{
    public static Op Alpha { get; } = Op.Named(nameof(Alpha));

    public static Op Delta { get; } = Op.Named(nameof(Delta));

    public static Op Sharpness { get; } = Op.Named(nameof(Sharpness));

    public static Op Kappa { get; } = Op.Named(nameof(Kappa));

    public static Op GammaTheta { get; } = Op.Named(nameof(GammaTheta));

    public static Op GammaLambda { get; } = Op.Named(nameof(GammaLambda));

    public static Op RelaxInner { get; } = Op.Named(nameof(RelaxInner));

    public static Op RelaxOuter { get; } = Op.Named(nameof(RelaxOuter));

    public static Op SoftminDepth { get; } = Op.Named(nameof(SoftminDepth));

    /// <param name="keepsAll">
    /// Whether to give infinity for those that the design lacks. Which they are depends on defaults, and an app must not.
    /// </param>
    public static IEnumerable<NamedConstant> Of(MracFrame frame, IEnumerable<NamedConstant> ofLaw, bool keepsAll)
    {
        var (design, settings) = (frame.Design, frame.Design.Settings);
        var unused = design.Combine == Combination.Separate ? " Separate constraints do not use it." : "";
        return
        [
            frame.SampleTime,
            new(nameof(Alpha), settings.Alpha, "α: how fast h̄ may fall towards 0."),
            new(nameof(Delta), settings.Delta, "δ: the constraint keeps h̄ about δ/α above 0."),
            new(nameof(Sharpness), settings.Softmin, "μ, of the softmin." + unused),
            new(nameof(SoftminDepth), PortableMath.Log(frame.TermCount) / settings.Softmin,
                "ln N / μ: the most that the softmin can be below the least of its N terms." + unused),
            new(nameof(GammaTheta), settings.GammaTheta, "γ for θ̂."),
            new(nameof(GammaLambda), settings.GammaLambda, "γ for λ̂."),
            .. ofLaw,
            .. Optional(nameof(Kappa), design.Kappa,
                "κ, which the law takes as the bound on |∇h̄| over the state ranges: the spec's `kappa`, or else the proved bound."),
            .. Optional(nameof(RelaxInner), settings.Relax?.Inner, "The constraint holds in full below this h̄." + unused),
            .. Optional(nameof(RelaxOuter), settings.Relax?.Outer, "The constraint has faded out above this h̄." + unused),
            .. Optional("HStar", design.Evidence.HStar,
                "h*: the least h̄ at which a search found that no input acts on h̄. Found, not proved."),
            new("ErrorBound", design.Linear.ErrorBound, "E: the continuous-time bound on |e|."),
        ];

        NamedConstant[] Optional(string name, double? value, string summary) =>
            value is not null || keepsAll ? [new(name, value ?? double.PositiveInfinity, summary)] : [];
    }
}
