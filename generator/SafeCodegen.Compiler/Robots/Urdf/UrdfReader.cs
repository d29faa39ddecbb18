using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Robots;

/// <summary>Reads a URDF's links and joints, and passes over what only other programs use.</summary>
internal sealed class UrdfReader(UrdfValues values, bool withVisuals)
{
    /// <summary>Null after an error.</summary>
    /// <param name="file">What diagnostics call it.</param>
    /// <param name="withVisuals">Whether to read the drawn shapes of links that have no others.</param>
    public static UrdfModel? Read(string text, string file, DiagnosticBag diagnostics, bool withVisuals = false)
    {
        var values = new UrdfValues(diagnostics);
        if (text.Length > RobotLimits.UrdfCharacters)
        {
            values.Fail(SourceSpan.FileStart with { File = file },
                $"This is past a limit: a URDF has at most {RobotLimits.UrdfCharacters} characters.",
                Rules.LimitExceeded);
            return null;
        }

        return XmlElement.Parse(text, file, diagnostics) is { } root
            ? new UrdfReader(values, withVisuals).Read(root)
            : null;
    }

    private UrdfModel? Read(XmlElement root)
    {
        if (root.All.FirstOrDefault(each => each.Name.StartsWith("xacro:", StringComparison.Ordinal)) is { } macro)
        {
            values.Fail(macro.Span, $"This is a xacro file, not yet a URDF. {UrdfValues.RunXacro}",
                Rules.UnsupportedUrdf);
        }
        else if (root.Name != "robot")
        {
            values.Fail(root.Span,
                $"A URDF starts with <robot>, not {Wording.Quote(root.Name)}. Export the arm as URDF.");
        }
        else if (!root.Named("link").Any())
        {
            values.Fail(root.Span, "This <robot> has no <link>. Name the file that holds the arm.");
        }
        else if (Math.Max(root.Named("link").Count(), root.Named("joint").Count()) > RobotLimits.Links)
        {
            values.Fail(root.Span, $"This is past a limit: a URDF has at most {RobotLimits.Links} links.",
                Rules.LimitExceeded);
        }

        if (values.ErrorCount > 0) return null;

        List<UrdfLink> links = [.. root.Named("link").Select(Link)];
        List<UrdfJoint> joints = [.. root.Named("joint").Select(Joint)];
        return values.ErrorCount > 0 ? null : new UrdfTree(links, joints, values).Order();
    }

    private UrdfLink Link(XmlElement link)
    {
        // A fault in what is drawn matters only to those who cover it. That it is drawn shows that the link has a body.
        var drawn = link.Named("visual")
            .Where(visual => visual.Named("geometry").Any(geometry => geometry.Children.Count > 0)).ToList();
        var covered = withVisuals && !link.Named("collision").Any() ? drawn : [];
        return new(
            values.Text(link, "name"),
            values.One(link, "inertial") is { } inertial ? Mass(inertial) : null,
            [.. link.Named("collision").Select(ShapeOf).OfType<Shape>()],
            drawn.Count > 0,
            [.. covered.Select(ShapeOf).OfType<Shape>()],
            link.Span);
    }

    private MassPart Mass(XmlElement inertial)
    {
        var (mass, inertia) = (values.Needed(inertial, "mass"), values.One(inertial, "inertia"));
        var rotational = Mat3.Symmetric((i, j) => values.Number(inertia, $"i{Vec3.Axes[i]}{Vec3.Axes[j]}") ?? 0);
        return new(values.Size(mass, "value"), values.Frame(inertial), rotational, inertial.Span);
    }

    private Shape? ShapeOf(XmlElement owner)
    {
        if (values.Needed(owner, "geometry") is not { } geometry) return null;
        if (geometry.Children is not [var shape])
        {
            values.Fail(geometry.Span, "A <geometry> holds exactly one shape.");
            return null;
        }

        var (frame, span) = (values.Frame(owner), shape.Span);
        switch (WithoutPrefix(shape.Name))
        {
            case "sphere":
                return new CapsuleShape(values.Size(shape, "radius"), 0, frame, span);
            case "capsule":
                return new CapsuleShape(values.Size(shape, "radius"), values.Size(shape, "length"), frame, span);
            case "cylinder":
                return new CylinderShape(values.Size(shape, "radius"), values.Size(shape, "length"), frame, span);
            case "box" when values.Vector(shape, "size") is { } size && size.Parts.All(side => side.Constant >= 0):
                return new BoxShape(size, frame, span);
            case "box":
                values.Fail(span, "A <box> needs a 'size' of three lengths that are not negative.");
                return null;
            case "mesh":
                return new MeshShape(
                    values.Text(shape, "filename"), values.Vector(shape, "scale") ?? new(1, 1, 1), frame, span);
            default:
                values.Fail(span,
                    $"{Wording.Quote(shape.Name)} is not a shape. Use a sphere, a box, a cylinder, a capsule or a "
                    + "mesh.");
                return null;
        }
    }

    private UrdfJoint Joint(XmlElement joint)
    {
        var (name, kind) = (values.Text(joint, "name"), KindOf(joint));
        var moving = kind == JointKind.Fixed ? null : joint;
        var axis = values.Vector(values.One(moving, "axis"), "xyz") ?? new(1, 0, 0);
        if (!(axis.Length > 1e-9)) values.Fail(joint.Span, $"The axis of {Wording.Quote(name)} has no direction.");

        var mimic = values.One(moving, "mimic") is { } leader
            ? new Mimic(values.Text(leader, "joint"), values.Number(leader, "multiplier") ?? 1,
                values.Number(leader, "offset") ?? 0, leader.Span)
            : null;
        return new(
            name, kind, values.Text(values.Needed(joint, "parent"), "link"),
            values.Text(values.Needed(joint, "child"), "link"), values.Frame(joint), axis, Limits(moving, kind), mimic,
            joint.Span);
    }

    private JointKind KindOf(XmlElement joint)
    {
        var type = values.Text(joint, "type");
        string[] known = [.. Enum.GetNames(typeof(JointKind)).Select(name => name.ToLowerInvariant())];
        if (Array.IndexOf(known, type) is >= 0 and var kind) return (JointKind)kind;
        if (type is "floating" or "planar")
        {
            values.Fail(joint.Span,
                $"A {type} joint has no motor of its own, and only arms on a fixed base are read. Make it fixed, or "
                + "write it as prismatic and revolute joints that are driven.", Rules.UnsupportedUrdf);
        }
        else if (type.Length > 0)
        {
            values.Fail(joint.Span, $"{Wording.Quote(type)} is not a type of joint. {Wording.Suggest(type, known)}");
        }

        return JointKind.Fixed;
    }

    private JointLimits Limits(XmlElement? joint, JointKind kind)
    {
        var (limit, dynamics) = (values.One(joint, "limit"), values.One(joint, "dynamics"));
        var (low, high) = (Any("lower") ?? 0, Any("upper") ?? 0);
        var hasRange = kind != JointKind.Continuous && low < high && Math.Max(-low, high) <= RobotLimits.Number;
        var acceleration = limit?.Attributes.Keys.FirstOrDefault(key => WithoutPrefix(key) == "acceleration");
        return new(
            hasRange ? (low, high) : null, Given("velocity"), acceleration is null ? null : Given(acceleration),
            Given("effort"), Loss("damping"), Loss("friction"));

        double? Any(string attribute) => values.Number(limit, attribute, double.PositiveInfinity);

        // Exporters write 0, −1 or a huge number for a limit that they do not know.
        double? Given(string attribute) => Any(attribute) is > 0 and <= RobotLimits.Number and var value ? value : null;

        double Loss(string attribute) => dynamics?[attribute] is null ? 0 : values.Size(dynamics, attribute);
    }

    private static string WithoutPrefix(string name) => name.Substring(name.IndexOf(':') + 1);
}
