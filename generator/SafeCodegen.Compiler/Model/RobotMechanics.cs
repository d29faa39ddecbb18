using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Model;

/// <summary>What follows from a robot's spec for its tree of bodies.</summary>
internal static class RobotMechanics
{
    /// <summary>The joints' ranges, with one turn for a joint that has none.</summary>
    public static Interval[] Postures(this RobotSpec robot) =>
        [.. robot.Joints.Select(joint => joint.Range?.ToInterval() ?? new(-Math.PI, Math.PI))];

    /// <summary>Null for a barrier that the spec writes out.</summary>
    public static Obstacle? ObstacleOf(this RobotSpec robot, BarrierSpec? barrier) =>
        robot.Obstacles.FirstOrDefault(obstacle => obstacle.Distance == barrier?.Margin);

    public static Leverage Leverage(this RobotSpec robot) =>
        new(robot.Arm, [.. robot.Postures().Select(range => range.Magnitude)]);

    public static Inertia[] Inertias(this RobotSpec robot, Real payloadMass) => robot.Payload is { } payload
        ? Dynamics.WithMass(Dynamics.InertiasOf(robot.Arm), payload.Body, payload.At, payloadMass)
        : Dynamics.InertiasOf(robot.Arm);

    /// <summary>Every mass that moves, with the heaviest payload.</summary>
    public static IEnumerable<(int Body, MassPart Part)> Masses(this RobotSpec robot)
    {
        var own = robot.Arm.Moving.SelectMany(body => robot.Arm.MassesOf(body).Select(part => (body, part)));
        return robot.Payload is { } payload
            ? own.Append((payload.Body, new(payload.Mass.High, new(Mat3.Identity, payload.At), default, payload.Span)))
            : own;
    }

    public static MassSurvey Survey(this RobotSpec robot, double payloadMass) => new(
        robot.Arm, robot.Inertias(payloadMass), robot.Postures(), [.. robot.Joints.Select(joint => joint.Speed)],
        [.. robot.Joints.Select(joint => joint.Armature)]);

    /// <summary>From the obstacle to a point, and negative inside it.</summary>
    public static double DistanceTo(this Obstacle obstacle, Vec3 point)
    {
        if (obstacle is PlaneObstacle plane) return plane.Normal.Dot(point - plane.Point).Constant;
        var box = (BoxObstacle)obstacle;
        var local = box.Frame.Into(point);
        var beyond = Vec3.Each(axis => Math.Abs(local[axis].Constant) - box.HalfSize[axis].Constant);
        var inside = Math.Min(0, beyond.Parts.Max(part => part.Constant));
        return Vec3.Each(axis => Math.Max(0, beyond[axis].Constant)).Length + inside - box.Radius;
    }
}
