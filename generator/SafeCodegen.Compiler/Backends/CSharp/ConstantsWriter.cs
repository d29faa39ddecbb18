using SafeCodegen.Compiler.Methods;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Declares what <see cref="Constants"/> reads, and the bounds that the build found.</summary>
internal static class ConstantsWriter
{
    public static void WritePublic(CodeWriter writer, ControllerModel model)
    {
        foreach (var (name, value, summary) in All(model)) writer.Member(summary, $"public const double {name} = {CSharpText.Literal(value)};");
    }

    /// <summary>For a class that runs the same laws beside the controller.</summary>
    public static void WriteAliases(CodeWriter writer, ControllerModel model)
    {
        foreach (var (name, _, _) in All(model)) writer.Line($"private const double {name} = {model.ControllerType}.{name};");
    }

    private static IEnumerable<(string Name, double Value, string Summary)> All(ControllerModel model)
    {
        var tuning = model.Tuning;
        var memberCount = model.Design.Chains.Sum(chain => chain.Barrier?.Table?.Rows.RowCount ?? 1);
        (string Name, double? Value, string Summary)[] constants =
        [
            (nameof(Constants.SampleTime), model.Spec.SampleTime.Value, "Δt: step once every this many seconds."),
            (nameof(Constants.Alpha), tuning.Alpha, "α: how fast h̄ may fall towards 0."),
            (nameof(Constants.Delta), tuning.Delta, "δ: the constraint keeps h̄ about δ/α above 0."),
            (nameof(Constants.Sharpness), tuning.Softmin, "μ, of the softmin."),
            (nameof(Constants.SoftminDepth), Math.Log(memberCount) / tuning.Softmin, "ln N / μ: the most that h̄ can be below the least of its N members."),
            (nameof(Constants.GammaTheta), tuning.GammaTheta, "γ for θ̂."),
            (nameof(Constants.GammaLambda), tuning.GammaLambda, "γ for λ̂."),
            (nameof(Constants.GammaSafety), model.IsComparisonMethod ? tuning.GammaSafety : null, "γ_s, for the second estimates."),
            (nameof(Constants.Kappa), tuning.Kappa,
                "κ, which the law takes as the bound on |∇h̄| over the state ranges: the spec's <c>kappa</c>, or else the proved bound."),
            (nameof(Constants.RelaxInner), tuning.Relax?.Inner, "The constraint holds in full below this h̄."),
            (nameof(Constants.RelaxOuter), tuning.Relax?.Outer, "The constraint has faded out above this h̄."),
            ("HStar", model.Design.Evidence.HStar, "h*: the least h̄ at which a search found that no input acts on h̄. Found, not proved."),
            ("ErrorBound", model.Linear.ErrorBound, "E: the continuous-time bound on |e|."),
        ];
        return constants.Where(constant => constant.Value is not null).Select(constant => (constant.Name, constant.Value!.Value, constant.Summary));
    }
}
