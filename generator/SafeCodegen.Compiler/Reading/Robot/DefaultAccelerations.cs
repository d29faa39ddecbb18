using MathNet.Numerics.LinearAlgebra;
using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;
using static SafeCodegen.Compiler.Diagnostics.Phrases;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Gives each joint that has no acceleration one that the efforts can brake with: all such joints stop from full speed
/// in the same time, together, with the heaviest payload. It also checks the masses that this and torque control need.
/// </summary>
internal sealed class DefaultAccelerations(RobotSpec robot, Reporter reporter)
{
    private const double QuickestStop = 0.1, SlowestStop = 10;

    // Files round their inertias, which can leave a thin rod's least one just under 0.
    private const double Rounding = 1e-12;

    private bool IsTorque => robot.Control == RobotControl.Torque;

    public RobotSpec Fill()
    {
        if (!robot.HasSpeeds) return With(_ => 0);
        if (IsTorque && !MassesAreSound()) return robot;

        var open = robot.Joints.ToList().FindIndex(joint => joint.Acceleration == 0);
        if (open < 0 && !IsTorque) return robot;

        var survey = robot.Survey(robot.Payload?.Mass.High ?? 0);
        var rate = Enumerable.Range(0, robot.Joints.Count).Min(joint => StopsPerSecond(survey, joint));
        if (double.IsInfinity(rate))
            Lacks(open, "no acceleration, and the URDF has no efforts and masses to find one from");

        rate = Math.Max(1 / SlowestStop, Math.Min(1 / QuickestStop, rate));
        return With(joint =>
        {
            var brakeable = Math.Min(Digits.Down(rate * joint.Speed, 2), joint.MostAcceleration);
            return joint.Acceleration == 0 ? brakeable
                : IsTorque && !joint.AccelerationIsGiven ? Math.Min(joint.Acceleration, brakeable)
                : joint.Acceleration;
        });
    }

    private RobotSpec With(Func<JointSpec, double> acceleration) =>
        robot with { Joints = [.. robot.Joints.Select(joint => joint with { Acceleration = acceleration(joint) })] };

    private double StopsPerSecond(MassSurvey survey, int index)
    {
        if (robot.Joints[index] is not { Effort: { } effort } joint) return double.PositiveInfinity;
        var needed = survey.Holding(index) + (IsTorque ? joint.MostDisturbance : 0);
        if (needed >= effort && (IsTorque || joint.Acceleration == 0))
        {
            reporter.Report(Rules.JointLacksData, robot.Arm.Joints[index].Span,
                Say($"'{joint.Name}' has an effort of {effort}, and in some postures needs ")
                + Say($"{Digits.Up(needed, 2)} just to ")
                + "hold the arm. Under 'robot', give it its true 'effort', narrow the joints' ranges, or lighten the "
                + "payload.");
        }

        var each = survey.Accelerating(index, [.. robot.Joints.Select(other => other.Speed)]);
        return each > 0 ? (effort - needed) / each : double.PositiveInfinity;
    }

    private bool MassesAreSound()
    {
        var errorsBefore = reporter.ErrorCount;
        foreach (var (_, part) in robot.Masses())
        {
            var principal = Matrix<double>.Build.Dense(3, 3, (i, j) => part.Rotational[i][j].Constant)
                .Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).ToList();
            if (principal.Min() >= -Rounding * principal.Max()) continue;
            reporter.Report(Rules.BrokenUrdf, part.Span,
                "No body has this inertia: it is negative about some axis. Check the signs and sizes of ixy, ixz and "
                + "iyz.");
        }

        if (reporter.ErrorCount == errorsBefore
            && robot.Survey(robot.Payload?.Mass.Low ?? 0).MasslessJoint is { } joint)
        {
            reporter.Report(Rules.JointLacksData, robot.Arm.Joints[joint].Span,
                $"'{robot.Joints[joint].Name}' moves no mass of its own, so a torque on it has no bounded effect. Give "
                + "its link an <inertial>; or under 'robot.joints', give it an 'armature' or lock it.");
        }

        return reporter.ErrorCount == errorsBefore;
    }

    private void Lacks(int joint, string what) => reporter.Report(Rules.JointLacksData, robot.Arm.Joints[joint].Span,
        $"'{robot.Joints[joint].Name}' has {what}. Under 'robot.joints', give each joint its 'acceleration'.");
}
