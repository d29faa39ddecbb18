using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>robot.joints</c>, and takes from the URDF what that leaves out.</summary>
internal sealed class JointSection
{
    private readonly Scope _scope;
    private readonly RobotControl _control;
    private readonly IReadOnlyList<UrdfJoint> _leaders;
    private readonly Fields[] _fields;

    public JointSection(Node? node, UrdfModel urdf, RobotControl control, Scope scope)
    {
        (_scope, _control, _leaders) = (scope, control, Arm.Leaders(urdf));
        var written = new Node?[_leaders.Count];
        foreach (var entry in Reporter.Entries(node, "'joint: {speed: 1}' for each joint"))
        {
            const string What = "a joint that moves and mimics no other";
            if (Reporter.Find(entry.Key, _leaders.Select(joint => joint.Name), What) is not { } index) continue;
            if (written[index] is not null)
                Reporter.Report(Rules.RepeatedKey, entry.Key.Span, "This joint stands here already. Keep one.");
            written[index] = entry.Value;
        }

        _fields = Array.ConvertAll(written, joint => new Fields(joint, KeySet.Joint, Reporter));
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

    /// <param name="bodies">Its own, and those of the joints that mimic it.</param>
    private JointSpec Read(UrdfJoint joint, Fields fields, IReadOnlyList<Body> bodies)
    {
        var range = _scope.Amounts(fields["range"], mayBePoint: false)
            ?? (joint.Limits.Range is var (low, high) ? new ValueRange(low, high) : null);
        var (speed, effort) = (Positive("speed") ?? joint.Limits.Speed, Positive("effort") ?? joint.Limits.Effort);
        if (range is null && (joint.Kind != JointKind.Continuous || bodies.Any(body => body.Slides)))
            Lacks("range", "[-1, 1]");
        if (speed is null) Lacks("speed", "1");
        if (effort is null && _control == RobotControl.Torque) Lacks("effort", "50");

        var friction = _control == RobotControl.Torque
            ? bodies.Sum(body => Math.Abs(body.Multiplier) * body.Source!.Limits.Friction)
            : 0;
        var push = fields["disturbance"] is Sequence ends ? _scope.Amounts(ends, mayBePoint: true) ?? default
            : _scope.NotNegative(fields["disturbance"], "'disturbance'") is { } most ? new ValueRange(-most, most)
            : default;
        return new(RobotValues.AsName(joint.Name), range, speed ?? 1)
        {
            Acceleration = Positive("acceleration") ?? joint.Limits.Acceleration ?? 0,
            AccelerationIsGiven = fields["acceleration"] is not null,
            Effort = effort,
            Damping = bodies.Sum(body => body.Multiplier * body.Multiplier * body.Source!.Limits.Damping),
            Armature = _scope.NotNegative(fields["armature"], "'armature'") ?? 0,
            Disturbance = new(push.Low - friction, push.High + friction),
        };

        double? Positive(string key) =>
            _scope.Positive(fields[key], $"'{key}'") is null ? null : _scope.Amount(fields[key]);

        void Lacks(string key, string example)
        {
            if (fields[key] is not null) return;
            Reporter.Report(Rules.JointLacksData, joint.Span,
                $"The URDF gives {Wording.Quote(joint.Name)} no {key} that can be used. Write one in the spec, under "
                + $"'robot': 'joints: {{{RobotValues.AsName(joint.Name)}: {{{key}: {example}}}}}'.");
        }
    }
}
