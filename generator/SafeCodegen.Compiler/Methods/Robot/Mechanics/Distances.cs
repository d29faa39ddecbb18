using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;
using SafeCodegen.Compiler.Steps;
using static SafeCodegen.Compiler.Methods.Robot.ArrayCode;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// The routines that measure a robot's placed spheres against each obstacle, and list the pairs that are near.
/// </summary>
/// <param name="pairsOf">Those that can be listed.</param>
internal sealed class Distances(
    Module module, RobotDesign design, Placement placement, ContactList contacts,
    Func<Obstacle, IReadOnlyList<Pair>> pairsOf)
{
    private static readonly Variable Barrier = IndexIn("barrier");

    private readonly Dictionary<Obstacle, Procedure> _least = [], _lists = [];

    /// <summary>The parameters by which a routine takes one row of a table of spheres.</summary>
    private static Variable[] Ball { get; } = [.. Vec3.Axes.Append("radius").Select(part => NumberIn("ball " + part))];

    /// <summary>The obstacle's least gap. For a table of spheres it takes one row.</summary>
    public Op Least(Routine code, Obstacle obstacle, IEnumerable<Op> row)
    {
        if (!_least.ContainsKey(obstacle)) _least[obstacle] = AddLeast(obstacle);
        return code.Call($"{obstacle.Name} gap", _least[obstacle], [.. row.Select(part => (Argument)part)]);
    }

    /// <summary>Adds its pairs that are within reach to the contacts.</summary>
    public void List(Routine code, Obstacle obstacle, int barrier, IEnumerable<Op> row)
    {
        if (pairsOf(obstacle).Count == 0) return;
        if (!_lists.ContainsKey(obstacle)) _lists[obstacle] = AddList(obstacle);
        code.Run(_lists[obstacle], [barrier, .. row.Select(part => (Argument)part)]);
    }

    /// <summary>
    /// The same for all rows of a table that are on. A far pair costs one comparison, with a row in each lane.
    /// </summary>
    public Procedure AddListOfRows(SphereObstacles obstacle, Table table, int barrier)
    {
        var slacks = module.Array($"{table.Identifier} slacks", table.PaddedCount);
        var (compare, listNear) = (AddCompareRows(table, slacks), AddListNearRows(obstacle, table, slacks, barrier));
        var code = module.Begin($"ListContactsWith {table.Identifier}");
        using (EachPair(code, obstacle, pairsOf(obstacle), out var sphere, out _, out var group))
        {
            var reach = code.Let("reach",
                contacts.Radii[sphere] + code.At(contacts.Reaches, group) + (Rounding * SizeOf(obstacle)));
            var least = code.Call("least", compare, [.. CenterOf(code, sphere).Select(part => (Argument)part), reach]);
            using (code.When(least < 0, "some are near")) code.Run(listNear, sphere, group);
        }

        return code.Finish($"Lists the pairs of the arm and `{table.Name}` that are near.");
    }

    private static Variable[] RowParameters(Obstacle obstacle) => obstacle is SphereObstacles ? Ball : [];

    private static Op Square(Op value) => value * value;

    /// <summary>Bounds every coordinate that a distance is computed from, beyond the distance itself.</summary>
    private double SizeOf(Obstacle obstacle) => PairGroup.Above(design.Reach + obstacle switch
    {
        PlaneObstacle plane => plane.Point.Length,
        BoxObstacle box => box.Frame.Origin.Length + box.HalfSize.Length,
        _ => design.Reach,
    });

    private Op[] CenterOf(Routine code, Op sphere) => code.Row(placement.Centers, sphere, 3).Values();

    private Closer EachPair(Routine code, Obstacle obstacle, IReadOnlyList<Pair> pairs, out Op sphere,
        out Op? other, out Op group)
    {
        var width = obstacle is OwnLinks ? 3 : 2;
        var list = module.Indices(
            $"PairsOf {obstacle.Name}",
            pairs.SelectMany(each => new[] { each.Sphere, design.GroupOf(each), each.Other }.Take(width)));
        var loop = code.Loop("pair", pairs.Count, out var pair);
        (sphere, group) = (code.Let("sphere", list[width * pair]), code.Let("group", list[(width * pair) + 1]));
        other = obstacle is OwnLinks ? code.Let("other", list[(width * pair) + 2]) : null;
        return loop;
    }

    private Separation Separate(Routine code, Obstacle obstacle, Op sphere, Op? other, IReadOnlyList<Op> row)
    {
        var (center, radius) = (code.Vector(CenterOf(code, sphere)), contacts.Radii[sphere]);
        switch (obstacle)
        {
            case PlaneObstacle plane:
                return new(plane.Normal, radius)
                {
                    Height =
                    code.Let("height", OpValue.Of(plane.Normal.Dot(center - plane.Point)))
                };
            case BoxObstacle box:
                var local = code.LetAll(Vec3.Axes, box.Frame.Into(center).Parts.Ops());
                var half = box.HalfSize.Parts.Ops();
                var beyond = code.Vector(local.Zip(half, (part, side) => part - Op.Clamp(part, -side, side)));
                return new((box.Frame.Rotation * beyond).Named("offset", ""), radius + box.Radius)
                {
                    Depth =
                        Op.Lesser(0, Op.Reduce([.. local.Zip(half, (part, side) => Op.Abs(part) - side)], Op.Greater)),
                };
            default:
                var ball = other is null ? row : [.. CenterOf(code, other), contacts.Radii[other]];
                return new((center - code.Vector(ball.Take(3))).Named("offset", ""), radius + ball[3]);
        }
    }

    private Procedure AddLeast(Obstacle obstacle)
    {
        var row = RowParameters(obstacle);
        var code = module.Begin($"LeastGapTo {obstacle.Name}", row);
        var least = code.Declare("least", Op.Infinity);
        using (EachPair(code, obstacle, design.Pairing.Measured(obstacle), out var sphere, out var other, out _))
        {
            var apart = Separate(code, obstacle, sphere, other, [.. row.Select(part => part.Value)]);
            least.Value = Op.Call(Intrinsic.Min, least.Value,
                (apart.Height ?? Op.Sqrt(apart.Squared)) + apart.Depth - apart.Radii);
        }

        code.Return(least.Value);
        return code.Finish($"The margin of `{obstacle.Name}`: its least distance from the arm.");
    }

    private Procedure AddList(Obstacle obstacle)
    {
        var row = RowParameters(obstacle);
        var code = module.Begin($"ListContactsWith {obstacle.Name}", [Barrier, .. row]);
        using (EachPair(code, obstacle, pairsOf(obstacle), out var sphere, out var other, out var group))
        {
            var apart = Separate(code, obstacle, sphere, other, [.. row.Select(part => part.Value)]);
            var reach = (apart.Radii + code.At(contacts.Reaches, group) + (Rounding * SizeOf(obstacle))).Raised();
            code.Continue(apart.Height is { } height
                ? height >= reach
                : code.Let("squared", apart.Squared) >= Square(reach));
            AddContact(code, obstacle, apart, [sphere, group, Barrier.Value]);
        }

        return code.Finish($"Lists the pairs of `{obstacle.Name}` that are near.");
    }

    private void AddContact(Routine code, Obstacle obstacle, Separation apart, Op[] identity)
    {
        var distance = apart.Height ?? code.Let("distance", Op.Sqrt(apart.Squared));
        var away = apart.Height is null
            ? code.Reals([1 / Op.Greater(distance, Limit.Smallest)])[0] * apart.Offset
            : apart.Offset;

        // The computed distance and direction are exact for a centre that is off by less than this.
        var slack = Rounding * (Op.Abs(distance) + Op.Abs(apart.Radii) + SizeOf(obstacle));
        Op[] arguments = [.. identity, .. away.Parts.Ops(), code.Let("gap", distance - apart.Radii - slack)];
        code.Run(contacts.Add, [.. arguments.Select(argument => (Argument)argument)]);
    }

    private Procedure AddCompareRows(Table table, Variable slacks)
    {
        Variable[] given = [.. Vec3.Axes.Select(axis => NumberIn("center " + axis)), NumberIn("reach")];
        var code = module.Begin($"CompareRowsOf {table.Identifier}", given);
        var (view, least) = (code.View("slacks", slacks), new RowMinimum(code, table, "slack", 0));
        using (ControllerFrame.EachRow(code, table))
        {
            var row = table.Columns.Select(column => column[Table.Row.Value]).ToList();
            var squared = Op.Sum(row.Take(3).Select((part, axis) => Square(given[axis].Value - part)));
            code[view, Table.Row.Value].Value = least.Take(squared - Square((row[3] + given[3].Value).Raised()));
        }

        code.Return(least.Value);
        return code.Finish(
            $"For each row of `{table.Name}`, a slack that is negative where it is within reach of a point.",
            Hints.RowsInLanes);
    }

    private Procedure AddListNearRows(Obstacle obstacle, Table table, Variable slacks, int barrier)
    {
        var (sphere, group) = (IndexIn("sphere"), IndexIn("group"));
        var code = module.Begin($"ListNearRowsOf {table.Identifier}", sphere, group);
        using (ControllerFrame.EachRow(code, table))
        using (code.When(code.At(slacks, Table.Row.Value) < 0, "near"))
        {
            var apart = Separate(code, obstacle, sphere.Value, null,
                [.. table.Columns.Select(column => column[Table.Row.Value])]);
            AddContact(code, obstacle, apart, [sphere.Value, group.Value, barrier]);
        }

        return code.Finish($"Lists a sphere's pairs with the rows of `{table.Name}` whose slack is negative.");
    }

    /// <param name="Offset">
    /// To the sphere's centre from the nearest point of the other's core; or a plane's normal.
    /// </param>
    /// <param name="Radii">What the sphere and the other part add to their cores.</param>
    private sealed record Separation(Vec3 Offset, Op Radii)
    {
        /// <summary>Over a plane.</summary>
        public Op? Height { get; init; }

        /// <summary>Negative where the centre is inside a box.</summary>
        public Op Depth { get; init; } = 0;

        public Op Squared => OpValue.Of(Offset.Dot(Offset));
    }
}
