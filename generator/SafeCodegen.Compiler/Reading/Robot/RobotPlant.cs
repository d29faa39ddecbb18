using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>A robot as the rest of a spec sees it: its states, inputs, plant and barriers.</summary>
internal sealed class RobotPlant
{
    private readonly Scope _scope;
    private readonly SourceSpan _span;
    private readonly List<Symbol> _inputs;

    /// <summary>Declares the states and the inputs.</summary>
    /// <param name="place">Where the spec names the URDF.</param>
    public RobotPlant(Scope scope, RobotControl control, TextNode place, IReadOnlyList<UrdfJoint> joints)
    {
        (_scope, _span) = (scope, place.Span);
        States = Declare(SymbolRole.State, control == RobotControl.Velocity ? [""] : ["", "_speed"]);
        _inputs = Declare(SymbolRole.Input, ["_command"]);

        List<Symbol> Declare(SymbolRole role, string[] suffixes) =>
        [
            .. suffixes.SelectMany(suffix =>
                joints.Select(joint => (joint.Span, Name: RobotValues.AsName(joint.Name) + suffix)))
                .Select((each, index) => scope.Declare(place.Standing(each.Name, each.Span), role, index)),
        ];
    }

    public IReadOnlyList<Symbol> States { get; }

    /// <summary>Whether no two of its names are the same.</summary>
    public bool IsSound => States.Concat(_inputs).All(symbol => _scope.IsSound(symbol.Name));

    // The rest are set by Define.
    public List<StateSpec> StateSpecs { get; } = [];

    public List<InputSpec> InputSpecs { get; } = [];

    public PlantReading Reading { get; private set; } = null!;

    private ExpressionGraph Graph => _scope.Graph;

    public void Define(RobotSpec robot, Node? error)
    {
        var (positionError, speedError) = Errors(error, robot);
        foreach (var (joint, range) in robot.Joints.Zip(robot.Postures(), (joint, range) => (joint, range)))
        {
            AddState(new(range.Low, range.High), joint.Range is not null, positionError);
            var limit = robot.Control switch
            {
                RobotControl.Velocity => joint.Speed,
                RobotControl.Acceleration => joint.Acceleration,
                _ => joint.Effort!.Value,
            };
            InputSpecs.Add(new(_inputs[InputSpecs.Count], new(-limit, limit), _span));
        }

        // Under torque the filter keeps to the speeds, but no proof covers them.
        foreach (var joint in robot.HasSpeeds ? robot.Joints : [])
            AddState(new(-joint.Speed, joint.Speed), robot.Control == RobotControl.Acceleration, speedError);
        DefinePlant(robot);
    }

    /// <summary>The tables that a scenario can move: those of the spec's own barriers, and those of spheres.</summary>
    public static Dictionary<string, BarrierTable?> WithTables(
        IReadOnlyDictionary<string, BarrierTable?> written, RobotSpec robot)
    {
        var tables = written.ToDictionary(pair => pair.Key, pair => pair.Value);
        foreach (var balls in robot.Obstacles.OfType<SphereObstacles>()) tables[balls.Name] = balls.Table;
        return tables;
    }

    /// <summary>The spec's own barriers, and then one for each obstacle.</summary>
    public IReadOnlyList<BarrierSpec> WithObstacles(IReadOnlyList<BarrierSpec> written, RobotSpec robot)
    {
        foreach (var barrier in written.Where(each =>
            robot.Obstacles.Any(obstacle => obstacle.Name == each.Name.Split('.')[0])))
        {
            _scope.Reporter.Report(Rules.NameClash, barrier.Span, "An obstacle has this barrier's name. Rename one.");
        }

        return
        [
            .. written,
            .. robot.Obstacles.Select(obstacle => new BarrierSpec(
                obstacle.Name, obstacle.Distance, new([Graph.One], obstacle.Span), Normalization.None, null,
                (obstacle as SphereObstacles)?.Table, [], obstacle.Span)),
        ];
    }

    private Expr Number(double value) => ExprValue.Of(value, Graph);

    private ExactRange Exact(ValueRange range) => new(Number(range.Low), Number(range.High));

    private void AddState(ValueRange range, bool isEnforced, Located<double>? error)
    {
        var state = States[StateSpecs.Count];
        StateSpecs.Add(
            new(state, Number(range.Low), Number(range.High), isEnforced, new([Graph.One], _span), Graph.One, _span)
            {
                Error = error,
            });
        if (!(8 * error?.Value >= range.Width)) return;
        _scope.Reporter.Report(Rules.ValueNotAllowed, error!.Span,
            $"This 'error' leaves no room in the range of '{state.Name}', {range.Describe()}. Lower it, or lock the "
            + "joint.");
    }

    private (Located<double>? Position, Located<double>? Speed) Errors(Node? node, RobotSpec robot)
    {
        var fields = new Fields(node as Mapping, KeySet.RobotError, _scope.Reporter);
        return (Read(node is Mapping ? fields["position"] : node), robot.HasSpeeds ? Read(fields["speed"]) : null);

        Located<double>? Read(Node? value) =>
            _scope.NotNegative(value, "'error'") is { } most ? new(most, value!.Span) : null;
    }

    private void DefinePlant(RobotSpec robot)
    {
        List<UnknownSpec> unknowns = [];
        if (robot is { Control: RobotControl.Torque, Payload: { Mass.Width: > 0 } payload })
        {
            var range = Exact(payload.Mass);
            unknowns.Add(new(Graph.Symbol(Payload.Name, SymbolRole.Unknown, 0), range, range.Middle, payload.Span));
        }

        List<DisturbanceSpec> disturbances = [];
        List<Expr> driven = [];
        foreach (var (joint, input) in robot.Joints.Zip(_inputs, (joint, input) => (joint, input)))
        {
            var push = Graph.Symbol(joint.Name + "_disturbance", SymbolRole.Disturbance, disturbances.Count);
            if (joint.MostDisturbance > 0) disturbances.Add(new(push, Exact(joint.Disturbance)));
            driven.Add(robot.Control == RobotControl.Torque
                ? Graph.Symbol($"forward_dynamics_of_{joint.Name}", SymbolRole.Computed, driven.Count)
                : joint.MostDisturbance > 0 ? input + push : input);
        }

        var plant = new PlantSpec([.. States.Skip(robot.Joints.Count), .. driven], unknowns, disturbances, null, _span);
        Reading = new(plant, unknowns, disturbances);
    }
}
