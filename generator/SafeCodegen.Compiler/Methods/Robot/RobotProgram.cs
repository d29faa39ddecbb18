using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Builds the program of a robot's controller.</summary>
internal sealed class RobotProgram(ControllerDesign whole, RobotDesign design)
{
    private readonly RobotFrame _frame = new(whole, design);

    private Spec Spec => whole.Spec;

    public MethodProgram Build()
    {
        var terms = new ScenarioTerms(
            [.. Spec.Plant.Unknowns.Select(unknown => unknown.Symbol)],
            [.. Spec.Inputs.Select(_ => Spec.Graph.One)], null, [])
        {
            Computed = world => new RobotWorld(world, Spec, design),
        };
        return new(BuildController(), terms);
    }

    private ControllerProgram BuildController()
    {
        var (module, ports, unknowns) = (_frame.Module, _frame.Ports, Spec.Plant.Unknowns);
        var (step, margins) = (new RobotStep(_frame), new RobotMargins(_frame));
        var theta = new Estimate(
            _frame.Theta,
            module.State("ThetaLow", ports.Theta, "The lightest payload.",
                unknowns.Select(unknown => (Op)unknown.Range.Low)),
            module.State("ThetaHigh", ports.Theta, "The heaviest.",
                unknowns.Select(unknown => (Op)unknown.Range.High)));
        var ones =
            module.State("Lambda", ports.Input, "All 1: a robot has no unknown gains.", Spec.Inputs.Select(_ => (Op)1));
        var tracking = new RobotTracking(_frame, step.Torques, step.Queue);
        return new(Spec.Name, design.Method.ToString().ToLowerInvariant(), ports, module)
        {
            SampleTime = Spec.SampleTime.Value,
            IsGuarded = true,
            Description = Describe(),
            Constants = [_frame.SampleTime,
                new("Alpha", design.Tuning.Rate, "How fast a last link may fall towards its buffer.")],
            Advance = step.AddAdvance(),
            ReferenceFor = tracking.AddForSetPoint(),
            Path = tracking.Path,
            MarginsAt = margins.AddMarginsAt(),
            SoftMargin = margins.AddSoftMargin(),
            SignCeiling = 0,
            Guard = step.AddGuardMembers(),
            Reset = Resetting.AddTo(module),
            Restart = new(
                [.. unknowns.Select(unknown => ControllerFrame.BoundsOf(unknown.Range))],
                [.. Spec.Inputs.Select(_ => new Bounds(1, 1))], null, []),
            Readouts = new(theta, new(ones, ones, ones), step.LastState, step.LastState, step.LastInput, 0, 0)
            {
                Others =
                [
                    new("NominalReference", "The nominal input of the last step.", step.LastNominal),
                    new("Contradictions", "How many samples since the last reset no plant of the spec can explain.",
                        step.Contradictions.Value),
                ],
            },
        };
    }

    private Description Describe() => new(
        [
            $"Keeps the robot `{Spec.Name}` clear under {design.Robot.Control.ToString().ToLowerInvariant()} control, "
            + $"by {design.Title}.",
            "A guard proves each step safe while its input acts, or reports `Unproved`.",
            $"Step it every {NumberText.Rounded(Spec.SampleTime.Value)} s, from one thread.",
        ],
        [
            ("Joints, and the speeds that the filter keeps under.", [.. design.Robot.Joints.Select((joint, j) =>
                $"{joint.Name}: {joint.Range?.Describe() ?? "endless"}, {NumberText.Rounded(design.KeptSpeeds[j])}")]),
            ("Obstacles, and how many pairs each makes with the arm's spheres.",
                [.. design.Obstacles.Select(obstacle => $"{obstacle.Name}: {NumberText.Of(obstacle.Pairs)}")]),
        ]);
}
