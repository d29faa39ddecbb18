namespace SafeCodegen.Compiler.Robots;

/// <summary>Where an inner frame is in an outer one.</summary>
internal readonly record struct Pose(Mat3 Rotation, Vec3 Origin)
{
    /// <summary>Files write a quarter turn as 1.570796326794897. The guard allows for far more than this.</summary>
    public const double Snap = 1e-13;

    public static Pose Identity => new(Mat3.Identity, default);

    public Pose Snapped => new(Rotation.Snapped(Snap), Origin.Snapped(Snap));

    public static Vec3 operator *(Pose pose, Vec3 point) => pose.Origin + (pose.Rotation * point);

    public static Pose operator *(Pose outer, Pose inner) => new(outer.Rotation * inner.Rotation, outer * inner.Origin);

    /// <summary>A point of the outer frame, in the inner one.</summary>
    public Vec3 Into(Vec3 point) => Rotation.Transposed * (point - Origin);

    /// <summary>A velocity or an acceleration in the outer frame, in the inner one.</summary>
    public Screw MotionInto(Screw motion) => new(
        Rotation.Transposed * motion.Angular, Rotation.Transposed * (motion.Linear + motion.Angular.Cross(Origin)));

    /// <summary>A velocity in the inner frame, in the outer one.</summary>
    public Screw MotionOutOf(Screw motion)
    {
        var angular = Rotation * motion.Angular;
        return new(angular, (Rotation * motion.Linear) + Origin.Cross(angular));
    }

    /// <summary>A wrench in the inner frame, in the outer one.</summary>
    public Screw WrenchOutOf(Screw wrench)
    {
        var force = Rotation * wrench.Linear;
        return new((Rotation * wrench.Angular) + Origin.Cross(force), force);
    }
}
