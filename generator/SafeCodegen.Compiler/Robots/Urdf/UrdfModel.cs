using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Robots;

/// <summary>What a URDF says, once it is known to be a tree.</summary>
/// <param name="Links">The root first, and each before its children.</param>
/// <param name="Joints">That of each link but the root, in the same order.</param>
internal sealed record UrdfModel(IReadOnlyList<UrdfLink> Links, IReadOnlyList<UrdfJoint> Joints);

/// <param name="Visuals">Only where they were asked for, and it has no collision shapes.</param>
internal sealed record UrdfLink(
    string Name, MassPart? Mass, IReadOnlyList<Shape> Collisions, bool IsDrawn, IReadOnlyList<Shape> Visuals,
    SourceSpan Span)
{
    /// <summary>Whether it is more than a frame.</summary>
    public bool HasSubstance => Mass?.Mass > 0 || IsDrawn || Collisions.Count > 0;

    /// <summary>Its collision shapes, or else what is drawn of it.</summary>
    public IReadOnlyList<Shape> Body => Collisions.Count > 0 ? Collisions : Visuals;

    /// <summary>Whether its collision shapes cannot be covered as they stand, or it is drawn and has none.</summary>
    public bool NeedsSpheres => Collisions.Count == 0 ? IsDrawn : Collisions.OfType<MeshShape>().Any();
}

/// <param name="Origin">The child's frame in the parent's, with the joint at 0.</param>
/// <param name="Axis">In the child's frame. Its length means nothing.</param>
internal sealed record UrdfJoint(
    string Name, JointKind Kind, string Parent, string Child, Pose Origin, Vec3 Axis, JointLimits Limits, Mimic? Mimic,
    SourceSpan Span);

internal enum JointKind
{
    Fixed,
    Revolute,
    Continuous,
    Prismatic,
}

/// <summary>What is null is not given.</summary>
/// <param name="Damping">The effort for each unit of speed.</param>
/// <param name="Friction">The most that dry friction takes.</param>
internal sealed record JointLimits(
    (double Low, double High)? Range, double? Speed, double? Acceleration, double? Effort, double Damping,
    double Friction);

/// <summary>The joint's position is multiplier·(another joint's) + offset.</summary>
internal sealed record Mimic(string Joint, double Multiplier, double Offset, SourceSpan Span);

/// <param name="Frame">At the centre of mass.</param>
/// <param name="Rotational">About the centre of mass, in that frame.</param>
internal sealed record MassPart(double Mass, Pose Frame, Mat3 Rotational, SourceSpan Span)
{
    public Inertia Inertia => new Inertia(Mass, default, Rotational).OutOf(Frame);
}

internal abstract record Shape(Pose Frame, SourceSpan Span);

/// <summary>A capsule along z, which with no length is a sphere.</summary>
internal sealed record CapsuleShape(double Radius, double Length, Pose Frame, SourceSpan Span) : Shape(Frame, Span);

internal sealed record CylinderShape(double Radius, double Length, Pose Frame, SourceSpan Span) : Shape(Frame, Span);

internal sealed record BoxShape(Vec3 Size, Pose Frame, SourceSpan Span) : Shape(Frame, Span);

internal sealed record MeshShape(string File, Vec3 Scale, Pose Frame, SourceSpan Span) : Shape(Frame, Span);
