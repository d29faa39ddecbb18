namespace SafeCodegen.Compiler.Robots;

/// <summary>
/// A spatial vector at a frame's origin: an angular and a linear velocity, or a moment and a force, which is a wrench.
/// </summary>
internal readonly record struct Screw(Vec3 Angular, Vec3 Linear)
{
    public const int Size = 6;

    public Real[] Parts => [.. Angular.Parts, .. Linear.Parts];

    public static Screw operator +(Screw a, Screw b) => new(a.Angular + b.Angular, a.Linear + b.Linear);

    public static Screw operator *(Real scale, Screw a) => new(scale * a.Angular, scale * a.Linear);

    /// <summary>Of a velocity and a wrench, their power.</summary>
    public Real Dot(Screw other) => Angular.Dot(other.Angular) + Linear.Dot(other.Linear);

    /// <summary>How a velocity changes that is carried along by this one.</summary>
    public Screw CrossMotion(Screw motion) =>
        new(Angular.Cross(motion.Angular), Angular.Cross(motion.Linear) + Linear.Cross(motion.Angular));

    /// <summary>The same for a wrench or a momentum.</summary>
    public Screw CrossWrench(Screw wrench) =>
        new(Angular.Cross(wrench.Angular) + Linear.Cross(wrench.Linear), Angular.Cross(wrench.Linear));

    public Screw Named(string owner, string angular, string linear) =>
        new(Angular.Named(owner, angular), Linear.Named(owner, linear));
}
