using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Methods.Scenarios;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>A robot's true dynamics and distances, for its scenario.</summary>
internal sealed class RobotWorld : IComputedValues
{
    private readonly ScenarioWorld _world;
    private readonly Spec _spec;
    private readonly RobotDesign _design;
    private readonly Placement _placement;
    private readonly ContactList _contacts;
    private readonly Distances _distances;
    private readonly Variable _middle, _accelerations;
    private readonly Procedure _place;
    private Procedure? _accelerate;

    public RobotWorld(ScenarioWorld world, Spec spec, RobotDesign design)
    {
        (_world, _spec, _design, _placement) = (world, spec, design, new(world.Module, design));
        var most = Robot.Obstacles.Select(obstacle => design.Pairing.Measured(obstacle).Count).DefaultIfEmpty().Max();
        _contacts = new(Module, design, _placement, most);
        _distances = new(Module, design, _placement, _contacts, design.Pairing.Measured);
        (_middle, _accelerations) = (Module.Array("Middle", Count), Module.Array("Accelerations", Count));
        _place = AddPlace();
    }

    private Module Module => _world.Module;

    private RobotSpec Robot => _design.Robot;

    private int Count => Robot.Joints.Count;

    public Op ValueOf(Routine code, Symbol symbol, Op? row)
    {
        if (Robot.Obstacles.FirstOrDefault(each =>
            each.Distance == symbol || RobotChains.SecondLinkOf(each) == symbol) is not { } obstacle)
        {
            if (symbol.Index == 0)
            {
                code.Run(_accelerate ??= AddAccelerate(), ScenarioWorld.State, ScenarioWorld.Input,
                    ScenarioWorld.Unknowns, ScenarioWorld.Disturbances);
            }

            return code.At(_accelerations, symbol.Index);
        }

        var ball = ColumnsOf(obstacle, (table, column) => _world.OfPaths(table, row).Of(_world.PathOf(column, table)));
        code.Run(_place, ScenarioWorld.State);
        if (symbol == obstacle.Distance) return _distances.Least(code, obstacle, ball);

        var least = code.Declare("least", Op.Infinity);
        List(code, obstacle, ball, Op.Infinity);
        _placement.Move(code, ScenarioWorld.State, skipped: Count);
        using (_contacts.Each(code, out var contact))
        {
            var rate = _contacts.RateOf(code, contact, code.Let("group", _contacts.GroupOf(code, contact)));
            least.Value = Op.Lesser(least.Value, rate + (_design.Tuning.Alpha * _contacts.GapOf(code, contact)));
        }

        return least.Value;
    }

    public Op Enclose(Routine code, Symbol symbol, Op row)
    {
        var (_, _, least, sweep) = AtMiddle(code, symbol, row);
        return Op.Interval(least - sweep, least + sweep);
    }

    /// <summary>
    /// The hull of the rates of the pairs that can be the nearest, each widened by how it can change in the box.
    /// </summary>
    public Op EncloseRate(Routine code, Symbol symbol, Op row, Variable velocity)
    {
        if (_spec.Scenario!.Tables.Any(motion => motion.Table == (ObstacleOf(symbol) as SphereObstacles)?.Table))
            return IntervalLowering.Unknown;

        var (obstacle, ball, least, sweep) = AtMiddle(code, symbol, row);
        var (rates, levers) = (code.First(velocity, Count), LeversOf(obstacle));
        var (speed, spin) = (Op.Dot(levers, rates.Select(ArrayCode.Magnitude)),
            Op.Dot(_design.Tuning.Turns, rates.Select(ArrayCode.Magnitude)));
        var turn = Op.Dot(_design.Tuning.Turns, code.First(ScenarioWorld.Box, Count).Select(Radius));

        // The direction to a convex part turns by at most twice the travel over the distance.
        var distance =
            least - sweep + _design.Pairing.Measured(obstacle).Min(pair => Robot.Spheres[pair.Sphere].Ball.Radius);
        var veer = obstacle is PlaneObstacle ? 0 : Op.Select(distance > 0, 2 * sweep / distance, Op.Infinity);
        var slack = code.Let("slack", Op.Dot(levers, rates.Select(Radius)) + (speed * (turn + veer)) + (spin * sweep));

        List(code, obstacle, ball, least + (2 * sweep));
        code.Store(_middle, rates.Select(ArrayCode.Middle));
        _placement.Move(code, _middle);
        var (low, high) = (code.Declare("low", Op.Infinity), code.Declare("high", -Op.Infinity));
        using (_contacts.Each(code, out var contact))
        {
            var rate =
                code.Let("rate", _contacts.RateOf(code, contact, code.Let("group", _contacts.GroupOf(code, contact))));
            (low.Value, high.Value) = (Op.Lesser(low.Value, rate), Op.Greater(high.Value, rate));
        }

        return Op.Interval(low.Value - slack, high.Value + slack);
    }

    private static Op Radius(Op range) => 0.5 * (range.High - range.Low);

    private static Op[] ColumnsOf(Obstacle obstacle, Func<BarrierTable, Symbol, Op> valueOf) =>
        obstacle is SphereObstacles { Table: var table }
            ? [.. table.Columns.Select(column => valueOf(table, column.Symbol))]
            : [];

    private Obstacle ObstacleOf(Symbol distance) => Robot.Obstacles.First(obstacle => obstacle.Distance == distance);

    private double[] LeversOf(Obstacle obstacle)
    {
        var groups = _design.Pairing.Measured(obstacle).Select(_design.GroupOf).Distinct().ToList();
        return [.. Robot.Joints.Select((_, j) => groups.Max(group => _design.Groups[group].Levers[j]))];
    }

    /// <summary>The least gap at the middle of the box, and the most that a gap differs from its own there.</summary>
    private (Obstacle Obstacle, Op[] Ball, Op Least, Op Sweep) AtMiddle(Routine code, Symbol symbol, Op row)
    {
        var (obstacle, box) = (ObstacleOf(symbol), code.First(ScenarioWorld.Box, Count));
        var ranges = code.LetAll([.. Vec3.Axes, "radius"],
            ColumnsOf(obstacle, (table, column) => _world.Enclose(column, table, row)));
        Op[] ball = [.. ranges.Select(ArrayCode.Middle)];
        code.Store(_middle, box.Select(ArrayCode.Middle));
        code.Run(_place, _middle);
        var sweep = Op.Dot(LeversOf(obstacle), box.Select(Radius)) + Op.Sum(ranges.Select(Radius))
            + (ArrayCode.Rounding * _design.Reach);
        return (obstacle, ball, _distances.Least(code, obstacle, ball), code.Let("sweep", sweep));
    }

    private void List(Routine code, Obstacle obstacle, Op[] ball, Op reach)
    {
        using (code.Loop("group", _design.Groups.Count, out var group)) code[_contacts.Reaches, group].Value = reach;
        _contacts.Clear(code);
        _distances.List(code, obstacle, 0, ball);
    }

    private Procedure AddPlace()
    {
        var (state, placed) = (ScenarioWorld.State, Module.Array("Placed", Count + 1));
        var (place, code) = (_placement.Place, Module.Begin("PlaceOnce", state));
        Op[] key = [.. code.First(state, Count), 1];
        using (code.When(!Op.All(key.Zip(code.First(placed, key.Length), Op.Same)), "has moved"))
        {
            code.Store(placed, key);
            code.Run(place, state);
        }

        return code.Finish("Places the spheres, unless they are there. The simulator asks for one row after another.");
    }

    private Procedure AddAccelerate()
    {
        var (dynamics, still) =
            (new DynamicsRoutines(Module, Robot, Scalar.Number), Module.Numbers("NoAccelerations", new double[Count]));
        var (state, input, pushes) = (ScenarioWorld.State, ScenarioWorld.Input, ScenarioWorld.Disturbances);
        var code = Module.Begin("ForwardDynamics", state, input, ScenarioWorld.Unknowns, pushes);
        var payload = _spec.Plant.Unknowns.Count > 0 ? ScenarioWorld.Unknowns[0] : 0;
        code.Run(dynamics.Efforts, state, payload, still, _accelerations);
        code.Run(dynamics.FillMass, state, payload);
        code.Run(dynamics.Mass.Factor);
        for (var (j, next) = (0, 0); j < Count; j++)
        {
            code[_accelerations, j].Value =
                input[j] + (Robot.Joints[j].MostDisturbance > 0 ? pushes[next++] : 0) - code.At(_accelerations, j);
        }

        code.Run(dynamics.Mass.Solve, _accelerations);
        return code.Finish("The joints' accelerations under these efforts.");
    }
}
