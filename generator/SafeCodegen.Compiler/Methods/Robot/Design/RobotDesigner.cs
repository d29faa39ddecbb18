using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Conditions;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>The design stage for a spec that has a <c>robot</c>.</summary>
internal static class RobotDesigner
{
    // As a share of the arm's reach.
    private const double MostStandoff = 0.25;

    /// <summary>Null where there are errors.</summary>
    /// <param name="method">In place of the spec's, as a comparison tries; likewise <paramref name="smid"/>.</param>
    public static ControllerDesign? Design(
        Spec spec, ControlMethod? method, bool? smid, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        var choice =
            MethodChoice.Of(spec with { Controller = new(spec.Controller.Span) }, null, null, suitsPaper: () => false);
        if ((method ?? choice.Method) != choice.Method || smid == true)
            diagnostics.Report(Rules.NotForRobots, spec.Robot!.Span, "A robot has one method, and no SMID.");
        RobotRefusals.Report(spec, choice.Method, diagnostics);
        if (diagnostics.HasErrors) return null;

        var pairing = new Pairing(spec.Robot!, cancellation);
        ReportOverlaps(spec.Robot!, pairing, diagnostics);
        spec = WithoutEmptyMargins(spec, pairing);
        var law = new RobotDesign(spec, choice.Method, pairing);
        ReportStandoff(law, diagnostics);
        spec = WithAlphas(spec, law.Tuning.Alpha);
        var chains = new RobotChains(spec).Build(diagnostics);
        if (chains.Count == 0)
        {
            diagnostics.Report(Rules.NothingToKeep, spec.Robot!.Span,
                "This robot has nothing to keep from. Add 'obstacles' or 'barriers', or give a joint a 'range'.");
        }

        var design = new ControllerDesign(TrackedOutputs.Complete(spec, law.Outputs, diagnostics), chains, choice, law);
        var conditions = new ConditionList(spec, diagnostics);
        law.Check(design, conditions);
        var starts = conditions.All.FirstOrDefault(condition => condition.Key == RobotStart.Key);
        var guard = new GuardReport(null!, Guarantee.EachStep)
        {
            StartIsProvable = starts is null ? null : starts.Verdict == Verdict.Holds,
        };
        return diagnostics.HasErrors ? null : design with { Guard = guard, Conditions = conditions.All };
    }

    private static Spec WithAlphas(Spec spec, double alpha)
    {
        Expr[] usual = [spec.Graph.Number(Digits.Exact(alpha))];
        return spec with
        {
            Barriers = [.. spec.Barriers.Select(barrier =>
                barrier.AlphaIsGiven ? barrier : barrier with { Alpha = new(usual, barrier.Span) })],
            States = [.. spec.States.Select(state => state with { Alpha = new(usual, state.Span) })],
        };
    }

    private static Spec WithoutEmptyMargins(Spec spec, Pairing pairing)
    {
        var robot = spec.Robot!;
        var empty =
            robot.Obstacles.Where(obstacle => pairing.Measured(obstacle).Count == 0 && obstacle is OwnLinks).ToList();
        return spec with
        {
            Barriers = [.. spec.Barriers.Where(barrier => !empty.Contains(robot.ObstacleOf(barrier)!))],
            Robot = robot with { Obstacles = [.. robot.Obstacles.Except(empty)] },
        };
    }

    /// <summary>With no posture that far from everything, the rows conflict, and the filter flings the arm.</summary>
    private static void ReportStandoff(RobotDesign law, DiagnosticBag diagnostics)
    {
        var standoff = law.Obstacles.Select(obstacle => obstacle.Standoff).DefaultIfEmpty().Max();
        if (standoff <= MostStandoff * law.Reach) return;

        var advice = law.Robot.Control == RobotControl.Torque
            ? "Friction and disturbances throw a light link about, and a URDF leaves out the motors' inertia: give "
                + "each joint its 'armature' under 'robot.joints'. Or lower"
            : "Lower";
        diagnostics.Report(Rules.NoRoomToMove, law.Robot.Span,
            Say($"The filter would keep the arm up to {standoff} m from what it may not touch, and its reach is ")
            + Say($"{law.Reach} m, so it may find no safe input. {advice} 'error', 'disturbance' or 'sample_time'."));
    }

    private static void ReportOverlaps(RobotSpec robot, Pairing pairing, DiagnosticBag diagnostics)
    {
        foreach (var obstacle in robot.Obstacles.Where(obstacle => obstacle is not OwnLinks))
        {
            // The link that turns on the base often dips into what the base stands on.
            var inside =
                pairing.LeftOut.Where(pair => pair.Other == obstacle.Name && pair.Reason == LeftOutReason.AlwaysOverlap)
                .Select(pair => robot.Arm.Links.First(link => link.Name == pair.Link))
                .Where(link => robot.Arm.Bodies[link.Body].Parent != Arm.Base).Select(link => link.Name).ToList();
            var advice = obstacle is PlaneObstacle
                ? "A plane's normal points to the side that the arm stays on."
                : "Check its place and size, which are in metres in the frame of the URDF's root.";
            if (pairing.Measured(obstacle).Count == 0)
            {
                diagnostics.Report(Rules.LinkNotCovered, obstacle.Span,
                    robot.Spheres.Any(sphere => sphere.Body != Arm.Base)
                    ? $"The whole arm is always inside '{obstacle.Name}'. {advice}"
                    : $"No link that moves has a shape to keep from '{obstacle.Name}'. Give them some under "
                        + "'robot.spheres'.");
            }
            else if (inside.Count > 0)
            {
                diagnostics.Report(Rules.AlwaysInObstacle, obstacle.Span,
                    $"Spheres of {Quoted(inside)} are inside '{obstacle.Name}' in every posture, so they are left "
                    + $"out. {advice}");
            }
        }
    }
}
