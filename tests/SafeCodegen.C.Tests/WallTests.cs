using SafeCodegen.Runtime;
using SafeCodegen.Runtime.Tests;

namespace SafeCodegen.C.Tests;

/// <summary>
/// The quadratic program for two inputs, without the guard's own check behind it. At the origin each wall is just the row
/// p·a + q·b ≤ room, and the limits are far wider than most answers.
/// </summary>
public class WallTests
{
    private const double InputLimit = 1000;

    private const string Fused = "-O3 -march=native -ffp-contract=fast";

    private const string Walls = """
        name: Walls
        sample_time: 0.01
        states: {x: {range: [-4, 4], enforce: false}, y: {range: [-4, 4], enforce: false}}
        inputs: {a: [-1000, 1000], b: [-1000, 1000]}
        dynamics: {x: a, y: b}
        barriers:
          walls:
            keep: p*x + q*y <= room
            each: [{p: 1, q: 2, room: 3}, {p: 2, q: 3, room: 4}, {p: 3, q: 4, room: 5}]
        controller: {method: cbf, guard: false, alpha: 1}
        """;

    [Theory]
    [InlineData(true, "-O2 -ffp-contract=off")]
    [InlineData(true, Fused)]
    [InlineData(false, "-O2 -ffp-contract=off")]
    [InlineData(false, Fused)]
    public void The_input_is_the_nearest_that_meets_equal_and_nearly_parallel_rows(bool inFloat, string flags)
    {
        var controller = CBuild.From(Walls).Instance(inFloat ? Precision.Single : Precision.Double, flags);
        var (random, epsilon) = (new Random(1), Math.ScaleB(1, inFloat ? -23 : -52));
        for (var trial = 0; trial < 20_000; trial++)
        {
            var (first, scale) = (Wall(), Math.Pow(10, random.Between(0, 5)));
            double[][] walls = [first, Neighbour(first), Neighbour(first)];
            double[] nominal = [(float)random.Between(-scale, scale), (float)random.Between(-scale, scale)];
            var (status, input) = Filter(controller, walls, nominal);
            var rounding = 64 * epsilon * (1 + Distance(nominal, [0, 0]));
            Assert.False(status.HasFlag(StepStatus.Infeasible));
            Assert.All(walls, wall => Assert.InRange((wall[0] * input[0]) + (wall[1] * input[1]) - wall[2], double.MinValue, rounding));
            Assert.InRange(Distance(input, nominal), 0, LeastDistance(walls, nominal, inset: rounding) + rounding);
        }

        double[] Wall() => AtAngle(random.Between(0, 2 * Math.PI), random.Between(0.1, 1));

        double[] Neighbour(double[] wall) => random.Next(3) switch
        {
            0 => wall,
            1 => AtAngle(Math.Atan2(wall[1], wall[0]) + Math.Pow(10, random.Between(-8, -1)), wall[2]),
            _ => Wall(),
        };

        static double[] AtAngle(double angle, double room) => [(float)Math.Cos(angle), (float)Math.Sin(angle), (float)room];
    }

    [Theory]
    [InlineData(-0.05, true)]
    [InlineData(0.05, false)]
    public void In_float_a_conflict_far_smaller_than_the_limits_is_reported(double room, bool conflicts)
    {
        var controller = CBuild.From(Walls).Instance(Precision.Single, Fused);
        var (status, _) = Filter(controller, [[0.6, 0.8, room], [-0.6, -0.8, room], [1, 0, 5]], [2, 3]);
        Assert.Equal(conflicts, status.HasFlag(StepStatus.Infeasible));
    }

    private static (StepStatus Status, double[] Input) Filter(CInstance controller, double[][] walls, double[] nominal)
    {
        for (var row = 0; row < walls.Length; row++) Assert.Equal(0, controller.Call("set_row", 0, row, walls[row]));
        var input = new double[2];
        return ((StepStatus)controller.Call("filter", new double[2], nominal, input), input);
    }

    /// <summary>Where lines meet at a small angle a rounding moves the answer far, so the walls are moved in by one.</summary>
    private static double LeastDistance(double[][] walls, double[] nominal, double inset)
    {
        var rows = walls.Select(wall => new RowProblem.Row(inset - wall[2], [-wall[0], -wall[1]], [-wall[0], -wall[1]], [0, 0]));
        var (met, point) = new RowProblem([InputLimit, InputLimit], nominal, [-InputLimit, -InputLimit], [InputLimit, InputLimit], [.. rows]).Run();
        return met ? Distance(point, nominal) : double.PositiveInfinity;
    }

    private static double Distance(double[] a, double[] b) => double.Hypot(a[0] - b[0], a[1] - b[1]);
}
