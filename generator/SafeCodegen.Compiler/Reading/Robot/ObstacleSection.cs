using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Robots;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads <c>obstacles</c> and <c>robot.self_collision</c>, and drops what has an error.</summary>
internal sealed class ObstacleSection(Scope scope, Arm arm)
{
    private Reporter Reporter => scope.Reporter;

    public IReadOnlyList<Obstacle> Read(Node? node, Fields robot)
    {
        var entries = Reporter.Entries(node, "'name: {plane: …}', or a box, a capsule or spheres, for each obstacle");
        Reporter.CheckCount(entries.Count, RobotLimits.Obstacles, "obstacles", node?.Span ?? robot.Span);
        return [.. entries.Select(Read).Append(Own(robot, entries.Count)).OfType<Obstacle>()];
    }

    private Symbol DistanceTo(string name, int index) =>
        scope.Graph.Symbol($"distance_to_{name}", SymbolRole.Computed, index);

    private Obstacle? Read(Entry entry, int index)
    {
        var (name, span, fields) = (entry.Name, entry.Key.Span, new Fields(entry.Value, KeySet.Obstacle, Reporter));
        var kinds = KeySet.Obstacle.Keys.Where(kind => fields[kind] is not null).ToList();
        if (kinds.Count == 0) fields.Missing($"one of {Phrases.Quoted(KeySet.Obstacle.Keys)}");
        if (kinds.Count > 1) fields.Conflict(kinds[0], kinds[1], "Give each shape a name of its own.");
        if (name == RobotSpec.SelfCollision)
        {
            Reporter.Report(Rules.NameClash, span,
                $"'{name}' names the margin between the arm's links. Choose another name.");
        }

        if (!Identifier.Check(name, span, Reporter) || kinds is not [var shape]) return null;

        var (node, distance) = (fields[shape]!, DistanceTo(name, index));
        return shape switch
        {
            "plane" =>
                Plane(node) is var (point, normal) ? new PlaneObstacle(point, normal, name, distance, span) : null,
            "spheres" => Table(node, name) is { } table ? new SphereObstacles(table, distance, span) : null,
            _ => (shape == "box" ? Box(node) : Capsule(node)) is var (frame, half, radius)
                ? new BoxObstacle(frame.Snapped, half, radius, name, distance, span)
                : null,
        };
    }

    private (Vec3 Point, Vec3 Normal)? Plane(Node node)
    {
        var fields = new Fields(node, KeySet.Plane, Reporter);
        var point = scope.Point(fields.Required("point", "[0, 0, 0]"));
        if (scope.Point(fields.Required("normal", "[0, 0, 1]")) is not { } normal || point is null) return null;
        if (normal.Length > 1e-9) return (point.Value, ((1 / normal.Length) * normal).Snapped(Pose.Snap));
        Reporter.Report(Rules.ValueNotAllowed, fields["normal"]!.Span,
            "This normal has no direction. It points to the side that the arm stays on.");
        return null;
    }

    private (Pose Frame, Vec3 HalfSize, double Radius)? Box(Node node)
    {
        var fields = new Fields(node, KeySet.Box, Reporter);
        var (center, angles) = (scope.Point(fields.Required("center", "[0.5, 0, 0.2]")), scope.Point(fields["rpy"]));
        if (scope.Point(fields.Required("size", "[0.2, 0.2, 0.4]")) is not { } size || center is null) return null;
        if (size.Parts.All(side => side.Constant >= 0))
            return (new(Mat3.FromRollPitchYaw(angles ?? default), center.Value), 0.5 * size, 0);
        Reporter.Report(Rules.ValueNotAllowed, fields["size"]!.Span, "A box's sides must not be negative.");
        return null;
    }

    private (Pose Frame, Vec3 HalfSize, double Radius)? Capsule(Node node)
    {
        var fields = new Fields(node, KeySet.Capsule, Reporter);
        var ends =
            (scope.Point(fields.Required("from", "[0.5, 0, 0]")), scope.Point(fields.Required("to", "[0.5, 0, 1]")));
        if (scope.NotNegative(fields.Required("radius", "0.05"), "A radius") is not { } radius) return null;
        if (ends is not ({ } from, { } to)) return null;

        var length = (to - from).Length;
        var rotation = length > Pose.Snap ? Mat3.WithZAlong(to - from) : Mat3.Identity;
        return (new(rotation, 0.5 * (from + to)), new(0, 0, length / 2), radius);
    }

    private BarrierTable? Table(Node node, string name)
    {
        if (node is Sequence { Items.Count: 0 })
        {
            Reporter.Report(Rules.MissingKey, node.Span,
                "Write a row for each sphere that there can ever be. The app can move them, and switch them off.");
        }

        var rows = scope.Balls(node, SpecLimits.TableRows)
            .ConvertAll(ball => ball.Center.Parts.Select(part => part.Constant).Append(ball.Radius).ToArray());
        if (rows.Count == 0) return null;

        var columns = Vec3.Axes.Append("radius").Select((title, i) => new TableColumn(
            scope.Graph.Symbol(title, SymbolRole.Column, i),
            new(i < Vec3.Axes.Count ? -RobotLimits.Number : 0, RobotLimits.Number), RangeIsDeclared: true, null));
        return new(name, [.. columns], new(rows.Count, rows[0].Length, (row, column) => rows[row][column]));
    }

    private OwnLinks? Own(Fields robot, int index)
    {
        var node = robot["self_collision"];
        if (node is not Mapping && Reporter.Flag(node) == false) return null;

        var written = new Fields(node as Mapping, KeySet.SelfCollision, Reporter)["except"];
        if (written is not (null or Sequence)) Reporter.WrongKind(written, "a list of pairs, [[link, link], …]");
        var pairs = ((written as Sequence)?.Items ?? [])
            .Select(pair => Reporter.Cells(pair, 2, "a pair of links, [link, link]")?.Select(NameOfLink).ToList())
            .Select(pair => pair is [{ } first, { } second] ? (first, second) : default((string, string)?));
        return new([.. pairs.OfType<(string, string)>()], DistanceTo("itself", index), node?.Span ?? robot.Span);
    }

    private string? NameOfLink(Node node) =>
        Reporter.Find(node, arm.Links.Select(link => link.Name), "a link") is { } index ? arm.Links[index].Name : null;
}
