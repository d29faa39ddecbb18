using System.Text.Json.Nodes;
using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Model;
using static SafeCodegen.Cli.Output.Figures;

namespace SafeCodegen.Cli.Check;

/// <summary>What was derived for a robot: its joints' limits, the pairs that are watched, and those left out.</summary>
internal sealed class RobotFacts(RobotDesign design)
{
    public IEnumerable<(string, string)> Joints() =>
    [
        ("control", $"{Word(design.Robot.Control)}, with {Count(design.SphereCount, "sphere")}"
            + (design.Alpha is { } alpha ? $"; it stays able to brake at {Short(alpha)} times its speeds" : "")),
        .. design.Robot.Joints.Select((joint, j) => (joint.Name, string.Join(", ", Limits(joint, j)))),
        .. design.Robot.Control == RobotControl.Torque
            ? [("speeds", "Under torque, the filter keeps to the speeds, but the proof does not cover them.")]
            : Array.Empty<(string, string)>(),
    ];

    public IEnumerable<(string, string)> Watched() => design.Obstacles.Select(obstacle => (obstacle.Name,
        Count(obstacle.Pairs, "pair") + (obstacle.Pairs > 0
            ? $", kept up to {Short(obstacle.Standoff)} m apart at rest"
            : "")));

    public IEnumerable<(string, string)> LeftOut() =>
    [
        .. design.Robot.LinksWithoutSpheres.Any()
            ? [("no spheres", $"{string.Join(", ", design.Robot.LinksWithoutSpheres)}: may touch anything")]
            : Array.Empty<(string, string)>(),
        .. from pair in design.LeftOut
           group pair by pair.Reason into same
           orderby same.Key descending
           select (Title(same.Key), string.Join('\n', same.GroupBy(pair => pair.Link, (link, pairs) =>
               $"{link}: {string.Join(", ", pairs.Select(pair => $"{pair.Other} ({Whole(pair.Count)})"))}"))),
    ];

    public JsonObject ToJson() => new()
    {
        ["control"] = Word(design.Robot.Control),
        ["spheres"] = design.SphereCount,
        ["alpha"] = design.Alpha,
        ["kept_speeds"] = Json(design.Robot.Joints.Select(joint => joint.Name), design.KeptSpeeds),
        ["kept_accelerations"] = Json(design.Robot.Joints.Select(joint => joint.Name), design.KeptAccelerations),
        ["pairs"] =
            new JsonObject(design.Obstacles.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Pairs))),
        ["links_without_spheres"] = new JsonArray([.. design.Robot.LinksWithoutSpheres.Select(link => (JsonNode)link)]),
        ["left_out"] = new JsonArray([.. design.LeftOut.Select(pair => new JsonObject
        {
            ["link"] = pair.Link,
            ["other"] = pair.Other,
            ["reason"] = Word(pair.Reason),
            ["pairs"] = pair.Count,
        })]),
    };

    private static string Title(LeftOutReason reason) => reason switch
    {
        LeftOutReason.NeverMeet => "never meet (proved)",
        LeftOutReason.AlwaysOverlap => "always overlap (by search)",
        LeftOutReason.Fixed => "no joint moves",
        _ => "excepted",
    };

    private IEnumerable<string> Limits(JointSpec joint, int index)
    {
        yield return joint.Range is { } range ? $"from {Short(range.Low)} to {Short(range.High)}" : "endless";
        yield return $"speed {Short(design.KeptSpeeds[index])}";
        if (design.KeptAccelerations is { } kept) yield return $"acceleration {Short(kept[index])}";
        if (design.Robot.Control == RobotControl.Torque) yield return $"effort {Short(joint.Effort)}";
    }
}
