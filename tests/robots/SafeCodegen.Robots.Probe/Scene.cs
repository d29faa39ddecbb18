using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Robots.Probe;

/// <summary>A design's limits, spheres and pairs, in the order in which baseline.cpp reads them.</summary>
internal sealed class Scene(RobotDesign design)
{
    private enum Kind
    {
        Plane,
        Box,
        Ball,
        Own,
    }

    public IEnumerable<string> Lines()
    {
        var (robot, tuning) = (design.Robot, design.Tuning);
        var pairs = robot.Obstacles
            .SelectMany(obstacle => design.Pairing.Watched(obstacle).SelectMany(pair => Rows(obstacle, pair))).ToList();
        yield return Line(robot.Joints.Count, robot.HasSpeeds ? 2 : 1, robot.Control == RobotControl.Torque ? 1 : 0,
            tuning.Rate, tuning.Alpha, tuning.Hold, robot.Spheres.Count, pairs.Count);
        foreach (var (j, joint) in robot.Joints.Index())
        {
            yield return Line(joint.Range!.Value.Low + tuning.Buffers[j], joint.Range.Value.High - tuning.Buffers[j],
                joint.Speed, tuning.Speeds[j], tuning.Commands[j], joint.Effort ?? 0, joint.Damping);
        }

        foreach (var sphere in robot.Spheres)
        {
            var local = robot.Arm.Links.First(link => link.Name == sphere.Link).Frame.Into(sphere.Ball.Center);
            yield return $"{sphere.Link} {Line([.. Numbers(local), sphere.Ball.Radius])}";
        }

        foreach (var pair in pairs) yield return pair;
    }

    private static string Line(params double[] values) => string.Join(' ', values);

    private static IEnumerable<double> Numbers(params Vec3[] vectors) =>
        vectors.SelectMany(vector => vector.Parts).Select(part => part.Constant);

    private IEnumerable<string> Rows(Obstacle obstacle, Pair pair)
    {
        var group = design.Groups[design.GroupOf(pair)];
        return obstacle switch
        {
            PlaneObstacle plane => [Row(Kind.Plane, 0, plane.Point, plane.Normal)],
            BoxObstacle box => [Row(Kind.Box, box.Radius, box.Frame.Origin, box.HalfSize, box.Frame.Rotation)],
            SphereObstacles balls =>
                balls.Table.Rows.Rows.Select(row => Row(Kind.Ball, row[3], new(row[0], row[1], row[2]))),
            _ => [Row(Kind.Own, design.Robot.Spheres[pair.Other].Ball.Radius, default)],
        };

        string Row(Kind kind, double radius, Vec3 point, Vec3 extent = default, Mat3 axes = default) => Line(
        [
            pair.Sphere, (int)kind, pair.Other, radius, design.Tuning.Standoff(group),
            .. Numbers(point, extent, axes.X, axes.Y, axes.Z), .. design.Tuning.CurveWeights(group),
        ]);
    }
}
