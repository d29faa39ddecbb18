using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods;

/// <summary>Builds the program of a controller that follows a reference model.</summary>
internal sealed class PaperProgram(ControllerDesign design)
{
    private readonly ControllerModel _model = new(design);

    public ScenarioTerms ScenarioTerms => new(
        [.. Plant.Theta.Select(theta => theta.Definition)], [.. Plant.Lambda.Select(lambda => lambda.Definition)],
        ParameterSets.ThetaSetOf(Plant, design.Uncertainty), design.Tracking.Gains);

    private MatchedForm Plant => _model.Spec.Matched;

    public ControllerProgram Build()
    {
        var memory = new Memory(_model);
        var softmin = new SoftminMethod(_model, scaled: true);
        var advance = StepLaw.Write(_model, memory, softmin);
        return new(design.Spec.Name, design.Tuning.Method.ToString().ToLowerInvariant(), _model.Ports, _model.Module)
        {
            SampleTime = design.Spec.SampleTime.Value,
            UsesSmid = _model.UsesSmid,
            Description = Describe(),
            Constants = [_model.SampleTime, .. NamedConstants()],
            Matrices =
            [
                new("K", design.Linear.K.Rows, "K, row by row: A + BK is the reference model."),
                new("P", design.Linear.P.Rows, "P, row by row: A_mᵀP + PA_m = −Q."),
            ],
            Advance = advance,
            ReferenceFor = AddReferenceFor(),
            Path = AddPathTracking(),
            MarginsAt = _model.AddMarginsAt(),
            Reset = Resetting.AddTo(_model.Module),
            Restart = new(
                RangesOf(Plant.Theta), RangesOf(Plant.Lambda), memory.ThetaSet?.Object,
                memory.ErrorLimit is { } limit ? [(limit, Math.Pow(design.Linear.RestartErrorBound, 2))] : []),
            SoftMargin = softmin.Procedure,
            SignCeiling = Constants.SoftminDepth,
            Readouts = new(
                new(memory.Theta, memory.ThetaLow, memory.ThetaHigh), new(memory.Lambda, memory.LambdaLow, memory.LambdaHigh),
                memory.LastState, memory.Model, memory.Reference, Op.Sqrt(memory.ErrorSquared.Value), memory.Caution.Value),
        };
    }

    private static Bounds[] RangesOf(IEnumerable<EstimateSpec> estimates) => [.. estimates.Select(estimate => ControllerFrame.BoundsOf(estimate.Range))];

    private static string Learned(string name, EstimateSpec estimate) =>
        $"{name} in [{NumberText.Rounded(estimate.Range.Low)}, {NumberText.Rounded(estimate.Range.High)}], from {NumberText.Rounded(estimate.Guess)}";

    private static string Combination(IReadOnlyList<double> row, IReadOnlyList<string> names) =>
        string.Join(" + ", row.Select((gain, i) => gain == 0 ? null : $"{NumberText.Rounded(gain)}*{names[i]}").OfType<string>().DefaultIfEmpty("0")).Replace("+ -", "- ");

    private Procedure AddReferenceFor()
    {
        var ports = _model.Ports;
        var code = _model.Module.Begin("ReferenceFor", ports.SetPointIn, ports.ReferenceOut);
        code.Cells(ports.ReferenceOut).Assign(code.Fit(design.Tracking.Gains[0].Times(ports.SetPointIn.Values)));
        return code.Finish("r* = T(0)⁻¹y*, which holds the reference model at a set point.");
    }

    private PathTracking? AddPathTracking()
    {
        var (ports, gains) = (_model.Ports, design.Tracking.Gains);
        if (gains.Count == 1) return null;
        var code = _model.Module.Begin("ReferenceAlong", ports.SetPointIn, ports.DerivativesIn, ports.ReferenceOut);
        var reference = gains[0].Times(ports.SetPointIn.Values);
        for (var order = 1; order < gains.Count; order++)
        {
            var first = (order - 1) * ports.SetPoint.Count;
            reference = reference.Plus(gains[order].Times(Vectors.Each(ports.SetPoint.Count, i => ports.DerivativesIn[first + i])));
        }

        code.Cells(ports.ReferenceOut).Assign(code.Fit(reference));
        return new(gains.Count - 1, code.Finish("r* = T(s)⁻¹y*, which makes the reference model follow a path exactly."));
    }

    private Description Describe() => new(
        [
            $"Keeps the plant `{design.Spec.Name}` safe while it learns, by {MethodName()}.",
            $"Step it every {NumberText.Rounded(design.Spec.SampleTime.Value)} s, from one thread.",
        ],
        [
            ("Barrier chains. h̄ is the softmin of each chain's last line.", [.. design.Chains.SelectMany(chain =>
                chain.Links.Select((link, i) => $"{chain.Name}: h{NumberText.Of(i + 1)} = {link}")
                    .Concat(chain.Divisor is null ? [] : [$"{chain.Name}: h{NumberText.Of(chain.RelativeDegree)} / ({chain.Divisor})"]))]),
            ("The gain K.", [.. _model.Input.Names.Select((name, j) => $"{name}: {Combination(design.Linear.K.Rows[j], _model.State.Names)}")]),
            ("What is learned.", [.. Plant.Theta.Select(theta => Learned(theta.Name, theta)),
                .. Plant.Lambda.Where(lambda => lambda.Range.Width > 0).Select(lambda => Learned("gain of " + lambda.Name, lambda))]),
        ]);

    private string MethodName() => design.Tuning.Method switch
    {
        ControlMethod.Ebsf => $"the error-based safety filter (EBSF, {design.Tuning.Sampling.ToString().ToLowerInvariant()} sampling)",
        ControlMethod.Ebsb => "the error-based safety buffer (EBSB)",
        ControlMethod.Acbf => "an adaptive control barrier function (aCBF)",
        ControlMethod.Racbf => "a robust adaptive control barrier function (RaCBF)",
        _ => "being told the true parameters, for simulation only",
    } + (_model.UsesSmid ? " with SMID" : "");

    private IEnumerable<NamedConstant> NamedConstants()
    {
        var tuning = design.Tuning;
        var memberCount = design.Chains.Sum(chain => chain.Barrier?.Table?.Rows.RowCount ?? 1);
        (string Name, double? Value, string Summary)[] constants =
        [
            (nameof(Constants.Alpha), tuning.Alpha, "α: how fast h̄ may fall towards 0."),
            (nameof(Constants.Delta), tuning.Delta, "δ: the constraint keeps h̄ about δ/α above 0."),
            (nameof(Constants.Sharpness), tuning.Softmin, "μ, of the softmin."),
            (nameof(Constants.SoftminDepth), Math.Log(memberCount) / tuning.Softmin, "ln N / μ: the most that h̄ can be below the least of its N members."),
            (nameof(Constants.GammaTheta), tuning.GammaTheta, "γ for θ̂."),
            (nameof(Constants.GammaLambda), tuning.GammaLambda, "γ for λ̂."),
            (nameof(Constants.GammaSafety), _model.IsComparisonMethod ? tuning.GammaSafety : null, "γ_s, for the second estimates."),
            (nameof(Constants.Kappa), tuning.Kappa,
                "κ, which the law takes as the bound on |∇h̄| over the state ranges: the spec's `kappa`, or else the proved bound."),
            (nameof(Constants.RelaxInner), tuning.Relax?.Inner, "The constraint holds in full below this h̄."),
            (nameof(Constants.RelaxOuter), tuning.Relax?.Outer, "The constraint has faded out above this h̄."),
            ("HStar", design.Evidence.HStar, "h*: the least h̄ at which a search found that no input acts on h̄. Found, not proved."),
            ("ErrorBound", design.Linear.ErrorBound, "E: the continuous-time bound on |e|."),
        ];
        return constants.Where(constant => constant.Value is not null).Select(constant => new NamedConstant(constant.Name, constant.Value!.Value, constant.Summary));
    }
}
