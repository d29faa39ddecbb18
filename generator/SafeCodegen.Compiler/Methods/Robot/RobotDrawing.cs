using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>All that is within a radius of the convex hull of some points, each x, y and z.</summary>
public sealed record Solid(string Name, IReadOnlyList<double[]> Points, double Radius);

/// <summary>A robot and its obstacles as solids, for a picture.</summary>
public sealed class RobotDrawing(Spec spec, RobotDesign design)
{
    private RobotSpec Robot => design.Robot;

    /// <summary>The obstacles that the scenario does not move. A plane is a square that the arm cannot pass.</summary>
    public IEnumerable<Solid> Still => Robot.Obstacles.SelectMany(obstacle => obstacle switch
    {
        PlaneObstacle plane => [Cornered(plane.Name, FrameOn(plane), new(design.Reach, design.Reach, 0), 0)],
        BoxObstacle box => [Cornered(box.Name, box.Frame, box.HalfSize, box.Radius)],
        SphereObstacles balls when Motions.All(motion => motion.Table != balls.Table) =>
            balls.Table.Rows.Rows.Select(row => Ball(balls.Name, row)),
        _ => [],
    });

    private IReadOnlyList<TableMotion> Motions => spec.Scenario?.Tables ?? [];

    /// <summary>The spheres that it does move.</summary>
    public IEnumerable<Solid> MovingAt(double time) =>
        from motion in Motions
        where Robot.Obstacles.OfType<SphereObstacles>().Any(balls => balls.Table == motion.Table)
        from row in motion.Table.Rows.Rows
        select Ball(motion.Table.Name, [.. motion.Columns.Select(path =>
            path.Evaluate(symbol => symbol.Role == SymbolRole.Time ? time : row[symbol.Index]))]);

    /// <summary>Its spheres, and a line from each body's origin to its parent's.</summary>
    public IEnumerable<Solid> ArmAt(IReadOnlyList<double> state)
    {
        var (arm, posture) = (Robot.Arm, Posture.At(Robot.Arm, state));
        var spheres = Robot.Spheres.Select(sphere =>
            new Solid(sphere.Link, [Numbers(posture.FrameOf(sphere.Body) * sphere.Ball.Center)], sphere.Ball.Radius));
        return spheres.Concat(arm.Moving.Select(body =>
            new Solid(arm.Bodies[body].Name, [OriginOf(arm.Bodies[body].Parent), OriginOf(body)], 0)));

        double[] OriginOf(int body) => Numbers(posture.FrameOf(body).Origin);
    }

    private static double[] Numbers(Vec3 point) => [.. point.Parts.Select(part => part.Constant)];

    private static Solid Ball(string name, IReadOnlyList<double> row) => new(name, [[.. row.Take(3)]], row[3]);

    private static Pose FrameOn(PlaneObstacle plane) =>
        new(Mat3.WithZAlong(plane.Normal), plane.Normal.Dot(plane.Point) * plane.Normal);

    private static Solid Cornered(string name, Pose frame, Vec3 half, double radius) => new(
        name,
        [.. Enumerable.Range(0, 8).Select(corner =>
            Numbers(frame * Vec3.Each(axis => ((corner >> axis) & 1) == 0 ? -half[axis] : half[axis])))],
        radius);
}
