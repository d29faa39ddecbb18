using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>Refuses what a spec may say of other plants and a robot's controller does not honour.</summary>
internal static class RobotRefusals
{
    private const int MostSamplesOfDelay = 16;

    public static void Report(Spec spec, ControlMethod method, DiagnosticBag diagnostics)
    {
        var (given, robot) = (spec.Controller, spec.Robot!);
        SourceSpan?[] ofOtherLaws =
        [
            given.Gain?.Span, given.LqrStateWeight?.Span, given.LqrInputWeight?.Span, given.LyapunovWeight?.Span,
            given.GammaTheta?.Span, given.GammaLambda?.Span, given.GammaSafety?.Span, given.Delta?.Span,
            given.Softmin?.Span,
            given.Kappa?.Span, given.Window?.Span, given.Relax?.Span, given.Smid?.Span, given.Combine?.Span,
            given.Sampling is null ? null : given.Span,
            given.Method?.Value == method ? null : given.Method?.Span,
            given.Guard is { Value: false } guard ? guard.Span : null,
        ];
        Refuse("A robot has one method, with the guard, and of 'controller' takes only 'alpha' and 'outputs'.",
            ofOtherLaws);
        Refuse("A robot has no observer: each of its states is measured.", given.Observer is { Value: true } on
            ? on.Span
            : null);
        Refuse("A robot has no 'backup': its filter keeps it able to stop.", spec.Backup?.Span);
        Refuse("A robot has no fleet: use a controller for each arm.", spec.Emit.Fleet);
        Refuse("A robot's proof does not allow for 'jitter'.", spec.Timing.Jitter > 0 ? spec.Timing.Span : null);
        Refuse("Under torque control, a robot's proof does not allow for 'delay'.",
            robot.Control == RobotControl.Torque && spec.Timing.Delay.High > 0 ? spec.Timing.Span : null);
        Refuse("A robot's inputs have only the limits of their joints.",
            [.. spec.CoupledLimits.Select(limit => limit.Span)]);
        Refuse("A robot's barriers take an 'alpha', and no 'class_k'.",
            [.. spec.Barriers.Select(barrier => barrier.ClassK?.Span)]);
        Refuse("A robot's parameters and columns have no 'error' or 'drift'.",
            [.. GuardKeys.OfSensedValues(spec).Select(key => key.Span)]);
        if (given.Outputs is { } outputs && outputs.Value.Any(output => RobotChains.HoldsSpeed(output.Value, robot)))
            Refuse("A robot tracks positions, and an output here depends on a speed.", outputs.Span);
        if (spec.Timing.Delay.High > MostSamplesOfDelay * spec.SampleTime.Value)
        {
            diagnostics.Report(Rules.LimitExceeded, spec.Timing.Span,
                $"This is past a limit: a robot's delay is at most {MostSamplesOfDelay} samples.");
        }

        void Refuse(string reason, params SourceSpan?[] places)
        {
            foreach (var place in places.OfType<SourceSpan>())
                diagnostics.Report(Rules.NotForRobots, place, reason + " Remove this.");
        }
    }
}
