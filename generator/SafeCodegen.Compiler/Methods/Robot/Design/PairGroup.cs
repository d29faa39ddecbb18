using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// The pairs of two bodies. The same joints move them against each other, so they share their bounds.
/// </summary>
/// <param name="Levers">By joint: the most that a sphere of the first body moves, as the other sees it.</param>
/// <param name="Signs">By body: 1 where its joint moves the first body only, −1 for the other only, and else 0.</param>
internal sealed record PairGroup(int Body, int Other, IReadOnlyList<double> Levers, IReadOnlyList<double> Signs)
{
    public static List<PairGroup> Of(RobotSpec robot, Pairing pairing)
    {
        var leverage = robot.Leverage();
        return [.. robot.Obstacles.SelectMany(pairing.Measured).GroupBy(pairing.BodiesOf).Select(pairs =>
        {
            var levers = pairs.GroupBy(pair => pair.Sphere, (_, same) => pairing.LeversOn(same.First())).ToList();
            var signs = new double[robot.Arm.Bodies.Count];
            foreach (var (body, sign) in leverage.Between(pairs.Key.Body, pairs.Key.Other)) signs[body] = sign;
            return new PairGroup(
                pairs.Key.Body, pairs.Key.Other,
                [.. robot.Joints.Select((_, j) => Above(levers.Max(each => each[j])))], signs);
        })];
    }

    /// <summary>A short number that is surely above one which the build computed with rounding.</summary>
    public static double Above(double bound) => bound == 0 ? 0 : Digits.Up((bound * (1 + 1e-9)) + 1e-9, 3);

    /// <summary>The most that its gaps change while the joints move by these amounts.</summary>
    public double Sweep(IEnumerable<double> amounts) => Levers.Zip(amounts, (lever, amount) => lever * amount).Sum();
}
