using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>
/// Reads <c>robot</c> and <c>obstacles</c>. It declares its names first, because a let may use them, and reads its
/// numbers later, because they may use constants.
/// </summary>
internal sealed class RobotSection
{
    private readonly Scope _scope;
    private readonly Fields _spec, _robot;
    private readonly UrdfModel _urdf;
    private readonly RobotControl _control;
    private readonly JointSection _joints;
    private readonly Lazy<Arm> _arm;

    private RobotSection(Fields spec, Fields robot, UrdfModel urdf, RobotControl control, Scope scope)
    {
        (_spec, _robot, _urdf, _control, _scope) = (spec, robot, urdf, control, scope);
        _joints = new(robot["joints"], urdf, control, scope);
        _arm = new(() => Arm.Of(urdf, _joints.LockedPositions()));
        Plant = new(scope, control, (TextNode)robot["urdf"]!, _joints.Free);
    }

    public RobotPlant Plant { get; }

    private Reporter Reporter => _scope.Reporter;

    /// <summary>Null after an error that leaves the joints unknown.</summary>
    public static RobotSection? Open(Fields spec, Scope scope, Func<string, LinkedFile>? files,
        DiagnosticBag diagnostics)
    {
        foreach (var key in new[] { "states", "inputs", "plant", "dynamics", "unknowns", "disturbances" })
            spec.Conflict("robot", key, "The URDF gives the plant. Remove it.");

        var (reporter, robot) = (scope.Reporter, new Fields(spec["robot"], KeySet.Robot, scope.Reporter));
        var control = reporter.Word(robot.Required("control", "velocity"), "velocity", "acceleration", "torque");
        if (reporter.Text(robot.Required("urdf", "arm.urdf"), "a path") is not { } path) return null;

        var file = files?.Invoke(path.Text) ?? new(path.Text, null, "No files were handed to the compiler.");
        if (file.Text is null)
            reporter.Report(Rules.UrdfUnreadable, path.Span, $"The URDF '{file.Path}' cannot be read. {file.Problem}");
        if (file.Text is null || UrdfReader.Read(file.Text, file.Path, diagnostics) is not { } urdf) return null;

        var moving = urdf.Joints.Count(joint => joint.Kind != JointKind.Fixed);
        reporter.CheckCount(moving, RobotLimits.UrdfJoints, "joints that can move", path.Span);
        if (control is null) return null;

        var section = new RobotSection(spec, robot, urdf, (RobotControl)control, scope);
        if (section._joints.Free.Count == 0)
            reporter.Report(Rules.JointLacksData, path.Span, "No joint of this robot can move. Unlock one.");
        section.DeclarePositions();
        return section.Plant.IsSound && section._joints.Free.Count > 0 && section.LinksDiffer() ? section : null;
    }

    /// <summary>Null after an error.</summary>
    public RobotSpec? Read()
    {
        var errorsBefore = Reporter.ErrorCount;
        var arm = _arm.Value;
        Reporter.CheckCount(arm.Bodies.Count - 1, RobotLimits.Joints, "joints that are not locked", _robot.Span);
        var obstacles = new ObstacleSection(_scope, arm).Read(_spec["obstacles"], _robot);
        var robot = new RobotSpec(_control, _joints.Read(arm), _robot.Span)
        {
            Arm = arm,
            Payload = ReadPayload(arm),
            Obstacles = obstacles,
            Spheres = Spheres(arm, obstacles),
        };
        var pairs = (long)robot.Spheres.Count * obstacles.Sum(obstacle =>
            obstacle is SphereObstacles table ? table.Table.Rows.RowCount : obstacle is OwnLinks
                ? robot.Spheres.Count / 2
                : 1);
        Reporter.CheckCount((int)pairs, RobotLimits.Pairs,
            "pairs of a sphere of the arm and something else", _robot.Span);
        if (Reporter.ErrorCount > errorsBefore) return null;

        robot = new DefaultAccelerations(robot, Reporter).Fill();
        Plant.Define(robot, _robot["error"]);
        return Reporter.ErrorCount > errorsBefore ? null : robot;
    }

    private bool LinksDiffer()
    {
        var alike = _urdf.Links.GroupBy(link => RobotValues.AsName(link.Name)).Where(same => same.Count() > 1).ToList();
        foreach (var same in alike)
        {
            Reporter.Report(Rules.NameClash, same.Last().Span,
                $"In a spec, the links {Phrases.Quoted(same.Select(link => link.Name))} have one name. Rename one.");
        }

        return alike.Count == 0;
    }

    private void DeclarePositions()
    {
        if (Plant.States.Count == 0) return;
        var posture = new Lazy<Posture>(() =>
            new(_arm.Value, [.. Plant.States.Select(state => (Real)new ExprValue(state))]));
        foreach (var (link, axis) in _urdf.Links.SelectMany((_, link) => new[] { (link, 0), (link, 1), (link, 2) }))
        {
            _scope.DeclareOfStates(
                $"{RobotValues.AsName(_urdf.Links[link].Name)}.{Vec3.Axes[axis]}", Plant.States[0],
                () => ExprValue.Of(posture.Value.PositionOf(_arm.Value.Links[link])[axis], _scope.Graph));
        }
    }

    private Link? FindLink(Node? node, Arm arm) =>
        Reporter.Find(node, arm.Links.Select(link => link.Name), "a link") is { } index ? arm.Links[index] : null;

    private Payload? ReadPayload(Arm arm)
    {
        if (_robot["payload"] is not { } node) return null;
        var fields = new Fields(node, KeySet.Payload, Reporter);
        var link = FindLink(fields.Required("link", arm.Links[arm.Links.Count - 1].Name), arm);
        var (at, written) = (_scope.Point(fields["at"]) ?? default, fields.Required("mass", "[0, 2]"));
        var mass = written is Sequence ? _scope.Amounts(written, mayBePoint: true)
            : _scope.Amount(written) is { } known ? new ValueRange(known, known) : null;
        if (mass?.Low < 0) Reporter.Report(Rules.ValueNotAllowed, written!.Span, "A mass must not be negative.");
        if (link?.Body == Arm.Base)
        {
            Reporter.Report(Rules.ValueNotAllowed, fields["link"]!.Span,
                "No joint moves this link. Name the one that holds the payload.");
        }

        return link is null || mass is null ? null : new(link.Body, link.Frame * at, mass.Value, fields.Span);
    }

    private List<ArmSphere> Spheres(Arm arm, IReadOnlyList<Obstacle> obstacles)
    {
        var given = new Dictionary<string, List<Ball>>();
        foreach (var entry in Reporter.Entries(_robot["spheres"], "'link: [[x, y, z, radius], …]' for each link"))
        {
            var balls = _scope.Balls(entry.Value, RobotLimits.Spheres);
            if (FindLink(entry.Key, arm) is not { } link) continue;
            if (given.ContainsKey(link.Name))
                Reporter.Report(Rules.RepeatedKey, entry.Key.Span, "This link has its spheres already. Keep one list.");
            given[link.Name] = balls;
        }

        // No joint can keep the base from an obstacle, so only the arm itself needs its shape.
        var links = arm.Links
            .Where(link => link.Body == Arm.Base ? obstacles.OfType<OwnLinks>().Any() : obstacles.Count > 0).ToList();
        ReportUncovered([.. links.Where(link => !given.ContainsKey(link.Name)).Select(link => link.Source)]);
        List<ArmSphere> spheres =
        [
            .. from link in links
               from ball in given.TryGetValue(link.Name, out var own)
                   ? own
                   : link.Source.Collisions.SelectMany(ShapeCover.Of)
               orderby link.Body
               select new ArmSphere(link.Name, link.Body,
                   ball with { Center = (link.Frame * ball.Center).Snapped(Pose.Snap) }),
        ];
        Reporter.CheckCount(spheres.Count, RobotLimits.Spheres, "spheres on the arm", _robot.Span);
        return spheres;
    }

    private void ReportUncovered(IReadOnlyList<UrdfLink> links)
    {
        var bare = links.Where(link => link.NeedsSpheres).ToList();
        if (bare.Count == 0) return;
        Reporter.Report(Rules.LinkNotCovered, bare[0].Span,
            "Meshes and visual shapes are not kept from anything, and they are the shape of "
            + $"{Phrases.Quoted(bare.Select(link => link.Name))}. Run 'safecodegen spheres {bare[0].Span.File}', and "
            + "put "
            + "what it prints under 'robot'. For a link that may touch anything, write 'LINK: []' under 'spheres'.");
    }
}
