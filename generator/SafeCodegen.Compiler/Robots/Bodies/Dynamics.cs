namespace SafeCodegen.Compiler.Robots;

/// <summary>The recursive algorithms of rigid-body dynamics, in Featherstone's spatial vectors.</summary>
/// <param name="inertias">Of each body, in its frame.</param>
internal sealed class Dynamics(Posture posture, IReadOnlyList<Inertia> inertias)
{
    /// <summary>Along −z of the base, in m/s².</summary>
    public const double Gravity = 9.81;

    // What turning an inertia leaves of a zero.
    private const double Dust = 1e-16;

    private Arm Arm => posture.Arm;

    /// <summary>Those of the arm's own bodies.</summary>
    public static Inertia[] InertiasOf(Arm arm) =>
    [
        .. arm.Bodies.Select((_, body) =>
            arm.MassesOf(body).Aggregate(default(Inertia), (total, part) => total + part.Inertia).Snapped(Dust)),
    ];

    /// <summary>The same with a point mass on one body.</summary>
    public static Inertia[] WithMass(IEnumerable<Inertia> inertias, int body, Vec3 at, Real mass)
    {
        var unit = new Inertia(1, default, default).OutOf(new(Mat3.Identity, at)).Snapped(Dust);
        var added = new Inertia(mass, mass * unit.Moment, Mat3.Symmetric((i, j) => mass * unit.Rotational[i][j]));
        return [.. inertias.Select((inertia, index) => index == body ? inertia + added : inertia)];
    }

    /// <summary>M(q)·a + C(q, v)·v + g(q), by the recursive Newton-Euler algorithm.</summary>
    public Real[] Efforts(IReadOnlyList<Real> speeds, IReadOnlyList<Real> accelerations)
    {
        var count = Arm.Bodies.Count;
        var (velocity, acceleration, wrench) = (new Screw[count], new Screw[count], new Screw[count]);
        acceleration[Arm.Base] = new(default, Gravity * Vec3.UnitZ);
        foreach (var i in Arm.Moving)
        {
            var body = Arm.Bodies[i];
            var own = speeds[body.Joint] * body.Axis;
            var carried = FromParent(i, velocity[body.Parent]);
            velocity[i] = (carried + own).Named(body.Name, "spin", "velocity");
            acceleration[i] = (FromParent(i, acceleration[body.Parent]) + (accelerations[body.Joint] * body.Axis)
                + carried.CrossMotion(own)).Named(body.Name, "spin rate", "acceleration");
            wrench[i] = (inertias[i] * acceleration[i]) + velocity[i].CrossWrench(inertias[i] * velocity[i]);
        }

        var efforts = new Real[Arm.Joints.Count];
        foreach (var i in Arm.Moving.Reverse())
        {
            var body = Arm.Bodies[i];
            efforts[body.Joint] += body.Axis.Dot(wrench[i].Named(body.Name, "moment", "force"));
            wrench[body.Parent] += body.Placement.WrenchOutOf(posture.MoveOf(i).WrenchOutOf(wrench[i]));
        }

        return efforts;
    }

    /// <summary>
    /// The composite rigid body algorithm: for each body, the wrench in the base's frame that gives it and all that it
    /// carries a unit acceleration of its joint. Its products with the axes that carry it are the entries of M(q).
    /// </summary>
    public Screw[] UnitWrenches()
    {
        var (composite, wrenches) = (inertias.ToArray(), new Screw[inertias.Count]);
        foreach (var i in Arm.Moving.Reverse())
        {
            var body = Arm.Bodies[i];
            wrenches[i] = posture.FrameOf(i).WrenchOutOf(composite[i] * body.Axis);
            composite[body.Parent] += composite[i].OutOf(posture.MoveOf(i)).OutOf(body.Placement);
        }

        return wrenches;
    }

    private Screw FromParent(int body, Screw motion) =>
        posture.MoveOf(body).MotionInto(Arm.Bodies[body].Placement.MotionInto(motion));
}
