using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>robot.joints</c>, and takes from the URDF what that leaves out.</summary>
internal sealed class JointSection
{
    private static readonly string[] KeysOfFollowers = ["range", "speed", "acceleration"];

    private readonly Scope _scope;
    private readonly UrdfModel _urdf;
    private readonly RobotControl _control;
    private readonly IReadOnlyList<UrdfJoint> _leaders;
    private readonly Fields[] _fields;
    private readonly Dictionary<string, Fields> _followers = [];

    public JointSection(Node? node, UrdfModel urdf, RobotControl control, Scope scope)
    {
        (_scope, _urdf, _control, _leaders) = (scope, urdf, control, Arm.Leaders(urdf));
        List<UrdfJoint> joints = [.. _leaders, .. urdf.Joints.Where(joint => joint.Mimic is not null)];
        var written = new Node?[joints.Count];
        foreach (var entry in Reporter.Entries(node, "'joint: {speed: 1}' for each joint"))
        {
            const string What = "a joint that moves";
            if (Reporter.Find(entry.Key, joints.Select(joint => joint.Name), What) is not { } index) continue;
            if (written[index] is not null)
                Reporter.Report(Rules.RepeatedKey, entry.Key.Span, "This joint stands here already. Keep one.");
            written[index] = entry.Value;
        }

        var fields = Array.ConvertAll(written, joint => new Fields(joint, KeySet.Joint, Reporter));
        _fields = [.. fields.Take(_leaders.Count)];
        for (var i = _leaders.Count; i < joints.Count; i++) AddFollower(joints[i], fields[i]);
        Free = [.. _leaders.Where((_, i) => _fields[i]["locked"] is null)];
    }

    /// <summary>Those that get a state.</summary>
    public IReadOnlyList<UrdfJoint> Free { get; }

    private Reporter Reporter => _scope.Reporter;

    public IReadOnlyDictionary<string, double> LockedPositions()
    {
        var positions = new Dictionary<string, double>();
        foreach (var (joint, fields) in _leaders.Zip(_fields, (joint, fields) => (joint, fields)))
        {
            if (fields["locked"] is not { } node) continue;
            foreach (var other in KeySet.Joint.Keys.Where(key => key != "locked"))
                fields.Conflict("locked", other, "A locked joint does not move. Remove one.");
            var position = positions[joint.Name] = _scope.Amount(node) ?? 0;
            if (joint.Limits.Range is var (low, high) && new ValueRange(low, high) is var range
                && !range.Contains(position))
            {
                Reporter.Report(Rules.OutsideRange, node.Span,
                    $"{Wording.Quote(joint.Name)} cannot be locked outside its range {range.Describe()}.");
            }
        }

        return positions;
    }

    public IReadOnlyList<JointSpec> Read(Arm arm) =>
    [
        .. _fields.Where(fields => fields["locked"] is null).Select((fields, index) =>
            Read(arm.Joints[index], fields, [.. arm.Bodies.Where(body => body.Joint == index)])),
    ];

    private void AddFollower(UrdfJoint joint, Fields fields)
    {
        _followers[joint.Name] = fields;
        foreach (var key in KeySet.Joint.Keys.Except(KeysOfFollowers).Where(key => fields[key] is not null))
        {
            Reporter.Report(Rules.ValueNotAllowed, fields[key]!.Span,
                $"A mimic joint takes only {Phrases.Quoted(KeysOfFollowers)}. Give '{key}' to "
                + $"{Wording.Quote(Arm.Follow(_urdf, joint).Leader.Name)}, which leads it.");
        }
    }

    /// <summary>The URDF's limits of motion, with the spec's in their place.</summary>
    private JointLimits LimitsOf(UrdfJoint joint, Fields fields) => joint.Limits with
    {
        Range = _scope.Amounts(fields["range"], mayBePoint: false) is { } range
            ? (range.Low, range.High)
            : joint.Limits.Range,
        Speed = Positive(fields, "speed") ?? joint.Limits.Speed,
        Acceleration = Positive(fields, "acceleration") ?? joint.Limits.Acceleration,
    };

    private double? Positive(Fields fields, string key) =>
        _scope.Positive(fields[key], $"'{key}'") is null ? null : _scope.Amount(fields[key]);

    private Follower FollowerOf(UrdfJoint joint)
    {
        var (_, multiplier, offset) = Arm.Follow(_urdf, joint);
        return new(joint, LimitsOf(joint, _followers[joint.Name]), multiplier, offset);
    }

    private ValueRange? Narrow(ValueRange? range, Follower follower, UrdfJoint leader)
    {
        var narrowed = follower.Narrow(range);
        if (narrowed is not { Width: <= 0 }) return narrowed;
        Reporter.Report(Rules.JointLacksData, follower.Joint.Span,
            $"The range of {Wording.Quote(follower.Joint.Name)} leaves no room for {Wording.Quote(leader.Name)}, "
            + "which it mimics. Write its true range in the spec, under 'robot': "
            + $"'joints: {{{RobotValues.AsName(follower.Joint.Name)}: {{range: [-1, 1]}}}}'.");
        return range;
    }

    /// <param name="bodies">Its own, and those of the joints that mimic it.</param>
    private JointSpec Read(UrdfJoint joint, Fields fields, IReadOnlyList<Body> bodies)
    {
        var (own, effort) = (LimitsOf(joint, fields), Positive(fields, "effort") ?? joint.Limits.Effort);
        List<Follower> followers =
            [.. bodies.Select(body => body.Source!).Where(each => each.Mimic is not null).Select(FollowerOf)];
        ValueRange? range = own.Range is var (low, high) ? new ValueRange(low, high) : null;
        foreach (var follower in followers) range = Narrow(range, follower, joint);
        var speed = followers.Select(follower => follower.LeaderSpeed).Append(own.Speed ?? 1).Min();
        var mostAcceleration =
            followers.Select(follower => follower.LeaderAcceleration).Append(double.PositiveInfinity).Min();
        if (joint.Kind == JointKind.Continuous ? range is null && bodies.Any(body => body.Slides) : own.Range is null)
            Lacks("range", "[-1, 1]");
        if (own.Speed is null) Lacks("speed", "1");
        if (effort is null && _control == RobotControl.Torque) Lacks("effort", "50");

        var friction = _control == RobotControl.Torque
            ? bodies.Sum(body => Math.Abs(body.Multiplier) * body.Source!.Limits.Friction)
            : 0;
        var push = fields["disturbance"] is Sequence ends ? _scope.Amounts(ends, mayBePoint: true) ?? default
            : _scope.NotNegative(fields["disturbance"], "'disturbance'") is { } most ? new ValueRange(-most, most)
            : default;
        return new(RobotValues.AsName(joint.Name), range, speed)
        {
            Acceleration = Math.Min(own.Acceleration ?? 0, mostAcceleration),
            MostAcceleration = mostAcceleration,
            AccelerationIsGiven = fields["acceleration"] is not null,
            Effort = effort,
            Damping = bodies.Sum(body => body.Multiplier * body.Multiplier * body.Source!.Limits.Damping),
            Armature = _scope.NotNegative(fields["armature"], "'armature'") ?? 0,
            Disturbance = new(push.Low - friction, push.High + friction),
        };

        void Lacks(string key, string example)
        {
            if (fields[key] is not null) return;
            Reporter.Report(Rules.JointLacksData, joint.Span,
                $"The URDF gives {Wording.Quote(joint.Name)} no {key} that can be used. Write one in the spec, under "
                + $"'robot': 'joints: {{{RobotValues.AsName(joint.Name)}: {{{key}: {example}}}}}'.");
        }
    }
}
