namespace SafeCodegen.Compiler.Robots;

/// <summary>A rigid body's inertia about a frame's origin.</summary>
/// <param name="Moment">The mass times the centre of mass.</param>
internal readonly record struct Inertia(Real Mass, Vec3 Moment, Mat3 Rotational)
{
    public Inertia Snapped(double within) => new(Mass, Moment.Snapped(within), Rotational.Snapped(within));

    public static Inertia operator +(Inertia a, Inertia b) =>
        new(a.Mass + b.Mass, a.Moment + b.Moment, a.Rotational + b.Rotational);

    /// <summary>The momentum at a velocity.</summary>
    public static Screw operator *(Inertia inertia, Screw motion) => new(
        (inertia.Rotational * motion.Angular) + inertia.Moment.Cross(motion.Linear),
        (inertia.Mass * motion.Linear) - inertia.Moment.Cross(motion.Angular));

    /// <summary>The same body, from the frame that the pose is in.</summary>
    public Inertia OutOf(Pose pose)
    {
        var (rows, shift) = (pose.Rotation.Transposed, pose.Origin);
        var (turned, before) = (Rotational * rows, pose.Rotation * Moment);
        var after = before + (Mass * shift);

        // The parallel axis theorem, for an origin that is not the centre of mass.
        var squares = Vec3.Each(i => shift[i] * (before[i] + after[i]));
        return new(Mass, after, Mat3.Symmetric((i, j) => rows[i].Dot(turned[j]) + (i == j
            ? squares[(i + 1) % 3] + squares[(i + 2) % 3]
            : -((shift[i] * after[j]) + (before[i] * shift[j])))));
    }
}
