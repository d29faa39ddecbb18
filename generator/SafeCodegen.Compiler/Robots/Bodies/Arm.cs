namespace SafeCodegen.Compiler.Robots;

/// <summary>A tree of rigid bodies on a fixed base. Links that cannot move against each other are one body.</summary>
/// <param name="Joints">Those that have a state: neither fixed, locked nor a mimic.</param>
/// <param name="Bodies">The base first, and each before its children.</param>
/// <param name="Links">Every link of the URDF.</param>
internal sealed record Arm(IReadOnlyList<UrdfJoint> Joints, IReadOnlyList<Body> Bodies, IReadOnlyList<Link> Links)
{
    public const int Base = 0;

    /// <summary>The indices of all bodies but the base.</summary>
    public IEnumerable<int> Moving => Enumerable.Range(1, Bodies.Count - 1);

    /// <summary>The joints that can have a state, unless they are locked.</summary>
    public static IReadOnlyList<UrdfJoint> Leaders(UrdfModel urdf) =>
        [.. urdf.Joints.Where(joint => joint is { Kind: not JointKind.Fixed, Mimic: null })];

    /// <param name="locked">The positions of the leaders that are held still, by name.</param>
    public static Arm Of(UrdfModel urdf, IReadOnlyDictionary<string, double> locked)
    {
        List<UrdfJoint> free = [.. Leaders(urdf).Where(joint => !locked.ContainsKey(joint.Name))];
        List<Body> bodies = [new(urdf.Links[0].Name, Base, Pose.Identity, null, -1, 0)];
        List<Link> links = [new(urdf.Links[0], Base, Pose.Identity)];
        foreach (var (joint, child) in urdf.Joints.Zip(urdf.Links.Skip(1), (joint, child) => (joint, child)))
        {
            var parent = links.First(link => link.Name == joint.Parent);
            var (leader, multiplier, offset) = Follow(urdf, joint);
            if (locked.TryGetValue(leader.Name, out var position)) offset += multiplier * position;

            var upright = new Pose(Mat3.WithZAlong(joint.Axis), default);
            var atOffset = joint.Kind == JointKind.Prismatic
                ? new Pose(Mat3.Identity, offset * Vec3.UnitZ)
                : new Pose(Mat3.AboutZ(offset), default);
            var (placement, back) = (parent.Frame * joint.Origin * upright * atOffset, upright.Rotation.Transposed);
            if (free.IndexOf(leader) is >= 0 and var index && multiplier != 0)
            {
                links.Add(new(child, bodies.Count, new Pose(back, default).Snapped));
                bodies.Add(new(child.Name, parent.Body, placement.Snapped, joint, index, multiplier));
            }
            else
            {
                links.Add(new(child, parent.Body, (placement * new Pose(back, default)).Snapped));
            }
        }

        return new(free, bodies, links);
    }

    /// <summary>A body and those that carry it, towards the base and without it.</summary>
    public IEnumerable<int> PathToBase(int body)
    {
        for (; body != Base; body = Bodies[body].Parent) yield return body;
    }

    /// <summary>The masses of a body's links, in its frame.</summary>
    public IEnumerable<MassPart> MassesOf(int body) =>
        from link in Links
        where link.Body == body && link.Source.Mass is not null
        select link.Source.Mass! with { Frame = link.Frame * link.Source.Mass!.Frame };

    /// <summary>For each joint, the sum over the bodies that it moves.</summary>
    public double[] ByJoint(Func<int, double> ofBody) =>
        [.. Joints.Select((_, joint) => Moving.Where(body => Bodies[body].Joint == joint).Sum(ofBody))];

    /// <summary>The joint at the head of a chain of mimics, and how this one's position follows from it.</summary>
    public static (UrdfJoint Leader, double Multiplier, double Offset) Follow(UrdfModel urdf, UrdfJoint joint)
    {
        var (multiplier, offset) = (1.0, 0.0);
        while (joint.Mimic is { } mimic)
        {
            (multiplier, offset) = (multiplier * mimic.Multiplier, offset + (multiplier * mimic.Offset));
            joint = urdf.Joints.First(other => other.Name == mimic.Joint);
        }

        return (joint, multiplier, offset);
    }
}

/// <summary>A body's frame turns about its own z, or slides along it, by multiplier·(its joint's position).</summary>
/// <param name="Name">That of its first link.</param>
/// <param name="Placement">Its frame in its parent's, with the joint at 0.</param>
/// <param name="Source">The joint that carries it, which may mimic another. Null for the base.</param>
/// <param name="Joint">An index into <see cref="Arm.Joints"/>.</param>
internal sealed record Body(string Name, int Parent, Pose Placement, UrdfJoint? Source, int Joint, double Multiplier)
{
    public bool Slides => Source?.Kind == JointKind.Prismatic;

    /// <summary>Its velocity against its parent, in its own frame, for a unit speed of its joint.</summary>
    public Screw Axis => Slides ? new(default, Multiplier * Vec3.UnitZ) : new(Multiplier * Vec3.UnitZ, default);
}

/// <param name="Frame">In its body's.</param>
internal sealed record Link(UrdfLink Source, int Body, Pose Frame)
{
    public string Name => Source.Name;
}
