using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Mrac;

/// <summary>Builds the program of a controller that follows a reference model.</summary>
internal sealed class MracProgram(ControllerDesign whole, MracDesign design)
{
    private readonly MracFrame _frame = new(design, whole);

    private MatchedForm Plant => _frame.Plant;

    private Ports Ports => _frame.Ports;

    public MethodProgram Build()
    {
        var terms = new ScenarioTerms(
            [.. Plant.Theta.Select(theta => theta.Definition)], [.. Plant.Lambda.Select(lambda => lambda.Definition)],
            ThetaSet.Describe(design), design.Tracking.Gains);
        return new(BuildController(), terms);
    }

    private static Bounds[] RangesOf(IEnumerable<EstimateSpec> estimates) =>
        [.. estimates.Select(estimate => ControllerFrame.BoundsOf(estimate.Range))];

    private ControllerProgram BuildController()
    {
        var state = new MracState(_frame);
        var law = design.CreateLaw(_frame, state);
        ICombination barriers = design.Combine == Combination.Separate
            ? new SeparateConstraints(_frame, (ReferenceDynamicsLaw)law)
            : new SoftminConstraint(_frame, law);
        var crossing = whole.IsGuarded ? null : new CrossingCheck(_frame, design.Spec, whole.StepChains);
        var restartBound = design.Linear.RestartErrorBound;
        return new(design.Spec.Name, design.Method.ToString().ToLowerInvariant(), Ports, _frame.Module)
        {
            SampleTime = design.Spec.SampleTime.Value,
            IsGuarded = whole.IsGuarded,
            UsesSmid = _frame.UsesSmid,
            Description = MracDescription.Of(_frame),
            Constants = [.. MracConstants.Of(_frame, law.Constants, keepsAll: !whole.Choice.KeepsPaperDefaults)],
            Matrices =
            [
                new("K", design.Linear.K.Rows, "K, row by row: A + BK is the reference model."),
                new("P", design.Linear.P.Rows, "P, row by row: A_mᵀP + PA_m = −Q."),
            ],
            Advance = new MracStep(_frame, state, law, barriers, crossing).Write(),
            ReferenceFor = AddReferenceFor(),
            Path = AddPathTracking(),
            MarginsAt = new MarginsRoutine(_frame).Add(whole.StepChains),
            Reset = Resetting.AddTo(_frame.Module),
            Restart = new(
                RangesOf(Plant.Theta), RangesOf(Plant.Lambda), state.ThetaSet?.Object,
                state.ErrorLimitSquared is { } limit ? [(limit, restartBound * restartBound)] : []),
            SoftMargin = barriers.SoftMargin,
            SignCeiling = barriers.SignCeiling,
            Guard = _frame.Guard?.AddMembers(),
            Readouts = new(
                state.Theta, state.Lambda, state.LastState, state.ReferenceState, state.Reference,
                Op.Sqrt(state.ErrorSquared.Value), state.Caution.Value)
            {
                Others = _frame.Guard is { } guard ? [guard.Contradictions] : [],
            },
        };
    }

    private Procedure AddReferenceFor()
    {
        var code = _frame.Module.Begin("ReferenceFor", Ports.SetPointIn, Ports.ReferenceOut);
        code.Cells(Ports.ReferenceOut).Assign(code.Fit(design.Tracking.Gains[0].Times(Ports.SetPointIn.Values)));
        return code.Finish("r* = T(0)⁻¹y*, which holds the reference model at a set point.");
    }

    private PathTracking? AddPathTracking()
    {
        var (gains, outputs) = (design.Tracking.Gains, Ports.SetPoint.Count);
        if (gains.Count == 1) return null;
        var code = _frame.Module.Begin("ReferenceAlong", Ports.SetPointIn, Ports.DerivativesIn, Ports.ReferenceOut);
        var reference = gains[0].Times(Ports.SetPointIn.Values);
        for (var order = 1; order < gains.Count; order++)
        {
            var first = (order - 1) * outputs;
            reference = reference.Plus(gains[order].Times(Vectors.Each(outputs, i => Ports.DerivativesIn[first + i])));
        }

        code.Cells(Ports.ReferenceOut).Assign(code.Fit(reference));
        return new(gains.Count - 1, code.Finish("r* = T(s)⁻¹y*, which makes the reference model follow a path exactly."));
    }
}
