namespace SafeCodegen.Compiler.Robots;

/// <summary>
/// Bounds that hold in every posture, by the triangle inequality along the links. A joint's lever on a point is the
/// most that the point moves for a unit of the joint: for one that turns, its distance from the axis.
/// </summary>
/// <param name="extents">
/// For each joint, the most that its position is from 0. It matters where it slides a body.
/// </param>
internal sealed class Leverage(Arm arm, IReadOnlyList<double> extents)
{
    /// <summary>
    /// The bodies whose joints move one body against another: with 1 those that carry the first, and with −1 those
    /// that carry the second.
    /// </summary>
    public IEnumerable<(int Body, int Sign)> Between(int body, int other) =>
        arm.PathToBase(body).Except(arm.PathToBase(other)).Select(each => (each, 1))
            .Concat(arm.PathToBase(other).Except(arm.PathToBase(body)).Select(each => (each, -1)));

    /// <summary>The most that a point of a body is from the base's origin.</summary>
    public double Reach(int body, Vec3 point) => point.Length + arm.PathToBase(body).Sum(Offset);

    /// <summary>By joint, the levers on a point of one body as another body sees it.</summary>
    public double[] On(int body, Vec3 point, int other)
    {
        var levers = ByBody(body, point, other);
        return arm.ByJoint(each => levers[each]);
    }

    /// <summary>By joint, the angle that all bodies together turn through for a unit of it.</summary>
    public double[] Turns() => arm.ByJoint(body => arm.Bodies[body].Slides ? 0 : Gear(body));

    /// <summary>
    /// With M(q) = AᵀA, where A·v lists the velocity of each centre of mass and each spin, weighted by their inertias:
    /// entry [j][k] bounds how column j of A changes with joint k.
    /// </summary>
    public double[][] MassSlopes(IEnumerable<(int Body, MassPart Part)> masses)
    {
        var squares = new double[arm.Bodies.Count, arm.Bodies.Count];
        foreach (var (body, part) in masses)
        {
            // Velocities are taken in the frame of the body next to the base, and spins in the body's own, as A may be.
            List<int> path = [.. arm.PathToBase(body)];
            var levers = ByBody(body, part.Frame.Origin, Arm.Base);
            var spin = Enumerable.Range(0, 3).Sum(column => Square(part.Rotational[column].Length));
            foreach (var (j, k) in path.SelectMany(j => path.Take(path.Count - 1).Select(k => (j, k))))
            {
                var (inner, outer) = (Math.Min(j, k), Math.Max(j, k));
                if (arm.Bodies[inner].Slides) continue;
                squares[j, k] += part.Mass * Square(Gear(inner) * levers[outer]);
                if (k > j && !arm.Bodies[k].Slides) squares[j, k] += Math.Sqrt(spin) * Square(Gear(j) * Gear(k));
            }
        }

        return [.. arm.Joints.Select((_, joint) => arm.ByJoint(k =>
            arm.Moving.Where(j => arm.Bodies[j].Joint == joint).Sum(j => Math.Sqrt(squares[j, k]))))];
    }

    /// <summary>By joint, a bound on the length of its column of A: on √M(q)ⱼⱼ, without its armature.</summary>
    public double[] MassRoots(IEnumerable<(int Body, MassPart Part)> masses)
    {
        var squares = new double[arm.Bodies.Count];
        foreach (var (body, part) in masses)
        {
            var levers = ByBody(body, part.Frame.Origin, Arm.Base);
            var spin = Math.Sqrt(Enumerable.Range(0, 3).Sum(column => Square(part.Rotational[column].Length)));
            foreach (var j in arm.PathToBase(body))
                squares[j] += (part.Mass * Square(levers[j])) + (arm.Bodies[j].Slides ? 0 : spin * Square(Gear(j)));
        }

        return arm.ByJoint(body => Math.Sqrt(squares[body]));
    }

    private static double Square(double value) => value * value;

    private double[] ByBody(int body, Vec3 point, int other)
    {
        var (levers, path) = (new double[arm.Bodies.Count], Between(body, other).ToList());
        var (fromAxis, fromOrigin) = ((point with { Z = 0 }).Length, point.Length);
        foreach (var (each, _) in path.Where(step => step.Sign > 0))
        {
            levers[each] = Gear(each) * (arm.Bodies[each].Slides ? 1 : fromAxis);
            fromAxis = fromOrigin + Slide(each) + (arm.Bodies[each].Placement.Origin with { Z = 0 }).Length;
            fromOrigin += Offset(each);
        }

        foreach (var (each, _) in path.Where(step => step.Sign < 0).Reverse())
        {
            fromOrigin += Offset(each);
            levers[each] = Gear(each) * (arm.Bodies[each].Slides ? 1 : fromOrigin);
        }

        return levers;
    }

    private double Gear(int body) => Math.Abs(arm.Bodies[body].Multiplier);

    private double Slide(int body) => arm.Bodies[body].Slides ? Gear(body) * extents[arm.Bodies[body].Joint] : 0;

    private double Offset(int body) => arm.Bodies[body].Placement.Origin.Length + Slide(body);
}
