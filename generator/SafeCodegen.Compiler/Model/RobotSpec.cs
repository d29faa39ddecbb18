using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Model;

/// <summary>
/// The <c>robot</c> and <c>obstacles</c> sections. The spec's states are the joints' positions, and then their speeds
/// unless the control is of velocity.
/// </summary>
public sealed record RobotSpec(RobotControl Control, IReadOnlyList<JointSpec> Joints, SourceSpan Span)
{
    /// <summary>The name of the margin between the arm's own links.</summary>
    public const string SelfCollision = "self_collision";

    /// <summary>Whether the speeds are states.</summary>
    public bool HasSpeeds => Control != RobotControl.Velocity;

    /// <summary>The links that move and have a mass or a shape, but no spheres to keep from the obstacles.</summary>
    public IEnumerable<string> LinksWithoutSpheres => Obstacles.Count == 0 ? [] :
        from link in Arm.Links
        where link.Body != Arm.Base && link.Source.HasSubstance && Spheres.All(sphere => sphere.Link != link.Name)
        select link.Name;

    internal Arm Arm { get; init; } = null!;

    internal IReadOnlyList<ArmSphere> Spheres { get; init; } = [];

    internal Payload? Payload { get; init; }

    /// <summary>
    /// Each has one of the spec's barriers. The arm itself comes last, if it is to be kept from itself.
    /// </summary>
    internal IReadOnlyList<Obstacle> Obstacles { get; init; } = [];
}

public enum RobotControl
{
    Velocity,
    Acceleration,
    Torque,
}

/// <summary>A joint that has a state, with the spec's limits in place of the URDF's.</summary>
/// <param name="Name">A valid name, even where the URDF's is not.</param>
/// <param name="Range">Null for one that turns without end.</param>
public sealed record JointSpec(string Name, ValueRange? Range, double Speed)
{
    /// <summary>Given, or a default that the efforts can brake with. 0 under velocity control.</summary>
    public double Acceleration { get; init; }

    /// <summary>Whether the spec itself gives it.</summary>
    public bool AccelerationIsGiven { get; init; }

    public double? Effort { get; init; }

    public double Damping { get; init; }

    public double Armature { get; init; }

    /// <summary>What may add to its command at any moment, dry friction included.</summary>
    public ValueRange Disturbance { get; init; }

    /// <summary>What the joints that mimic it allow.</summary>
    internal double MostAcceleration { get; init; } = double.PositiveInfinity;

    internal double MostDisturbance => Math.Max(Math.Abs(Disturbance.Low), Math.Abs(Disturbance.High));
}

/// <param name="Ball">In the body's frame.</param>
internal sealed record ArmSphere(string Link, int Body, Ball Ball);

/// <summary>A point mass.</summary>
/// <param name="At">In the body's frame.</param>
internal sealed record Payload(int Body, Vec3 At, ValueRange Mass, SourceSpan Span)
{
    public const string Name = "payload";
}

/// <param name="Distance">Stands for the least distance to it in its barrier.</param>
internal abstract record Obstacle(string Name, Symbol Distance, SourceSpan Span);

/// <summary>All that is on the side which the unit normal points away from.</summary>
internal sealed record PlaneObstacle(Vec3 Point, Vec3 Normal, string Name, Symbol Distance, SourceSpan Span)
    : Obstacle(Name, Distance, Span);

/// <summary>All within a radius of a box. A capsule's box has only a length.</summary>
internal sealed record BoxObstacle(
    Pose Frame, Vec3 HalfSize, double Radius, string Name, Symbol Distance, SourceSpan Span)
    : Obstacle(Name, Distance, Span);

/// <param name="Table">Of x, y, z and radius.</param>
internal sealed record SphereObstacles(BarrierTable Table, Symbol Distance, SourceSpan Span)
    : Obstacle(Table.Name, Distance, Span);

/// <summary>The arm, as an obstacle to itself.</summary>
/// <param name="Exceptions">Pairs of links that may touch.</param>
internal sealed record OwnLinks(IReadOnlyList<(string, string)> Exceptions, Symbol Distance, SourceSpan Span)
    : Obstacle(RobotSpec.SelfCollision, Distance, Span);
