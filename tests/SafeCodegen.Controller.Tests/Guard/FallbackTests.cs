using SafeCodegen.Runtime;
using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>What a step does when it cannot prove every barrier.</summary>
public class FallbackTests
{
    /// <summary>Two walls close in on a cart from both sides, and a third barrier has an input to itself.</summary>
    private const string Squeezed = """
        name: Squeezed
        sample_time: 0.1
        states: {x: {range: [-3, 3], enforce: false}, p: {range: [-3, 3], enforce: false}, y: {range: [-3, 3], enforce: false}}
        inputs: {u: [-2, 2], s: [-2, 2]}
        dynamics: {x: u, p: 1, y: s}
        barriers: {left: x >= p - 1, right: x <= 1 - p, side: y <= 1}
        controller: {method: cbf}
        """;

    [Fact]
    public void A_far_barrier_with_a_loose_enclosure_does_not_rule_the_step()
    {
        var result = Built.From(Repository.CaseText("smooth-corner")).Simulate().Result;
        Assert.True(result.IsSafe);
        Assert.Null(result.FirstUnsafeStep);
    }

    [Fact]
    public void A_vehicle_in_an_aisle_crosses_nothing() =>
        Assert.True(Built.From(Repository.CaseText("aisle")).Simulate().Result.IsSafe);

    [Theory]
    [InlineData("")]
    [InlineData("controller: {method: cbf}")]
    [InlineData("controller: {method: cbf, guard: false}")]
    [InlineData("controller: {method: ebsf, combine: softmin, guard: true}")]
    public void A_barrier_that_cannot_be_held_gets_its_best_and_drags_no_other(string controller)
    {
        var built = Built.From(Repository.CaseText("one-lost") + controller);
        var (result, samples) = built.Simulate();
        Assert.InRange(MarginOf(result, "b"), 0, 1);
        Assert.InRange(MarginOf(result, "a"), -4, -3);
        Assert.Equal(-1, samples[^1].Input[0], 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData("controller: {method: cbf}")]
    [InlineData("controller: {method: cbf, guard: false}")]
    public void A_barrier_that_the_input_hardly_moves_does_not_take_it_from_another(string controller)
    {
        var spec = Repository.CaseText("one-lost").Edit("x: u + 2", "x: 2 - w/1000").Edit("y: w", "y: w + u/1000");
        Assert.InRange(MarginOf(Built.From(spec + controller).Simulate().Result, "b"), 0, 1);
    }

    [Fact]
    public void A_barrier_stays_proved_on_a_poor_sensor_while_another_is_lost()
    {
        var spec = Repository.CaseText("one-lost").Edit("y: {range: [-5, 5],", "y: {error: 0.05, range: [-5, 5],");
        var (controller, input, random) = (Built.From(spec).Controller(), new double[2], new Random(1));
        var (x, y) = (0.0, 0.0);
        for (var step = 0; step < 400; step++)
        {
            var status = controller.Filter([x, y + (random.Next(2) == 0 ? -0.049 : 0.049)], [0, 1], input);
            (x, y) = (x + (0.01 * (input[0] + 2)), y + (0.01 * input[1]));
            Assert.True(controller.IsProved("b") && y <= 1);
            Assert.Equal(!status.HasFlag(StepStatus.Unproved), controller.IsProved("a"));
            Assert.False(controller.IsProved("a") && x > 1);
        }

        Assert.False(controller.IsProved(0));
    }

    [Theory]
    [InlineData(-0.01, "left")]
    [InlineData(0.01, "right")]
    public void Of_two_barriers_that_cannot_both_be_kept_the_nearer_is_proved(double x, string nearer)
    {
        var (controller, input) = (Built.From(Squeezed).Controller(), new double[2]);
        Assert.True(controller.Filter([x, 0.95, 0.99], [0, 2], input).HasFlag(StepStatus.Unproved));
        Assert.Equal([nearer, "side"], controller.Info.Margins.Where(controller.IsProved));

        // The nearer one needs a speed of 0.6 away from it, and the other gets all that is left.
        Assert.Equal(-Math.Sign(x) * 0.6, input[0], 1e-6);
    }

    /// <summary>Both are crossed, and the one input pulls them opposite ways.</summary>
    [Fact]
    public void A_barrier_that_is_crossed_already_is_not_proved_at_the_cost_of_another()
    {
        var spec = Repository.CaseText("one-lost").Edit("x: u + 2, y: w", "x: 0.3*(1 + k) - w/2, y: 2 + w + u/10");
        var built = Built.From(spec + "unknowns: {k: {range: [-3, 0.6], guess: -3}}\ncontroller: {method: cbf}");
        var input = new double[2];
        built.Controller().Filter([1.001, 1.001], [0, 0], input);

        // By the model, w = -1 keeps the first from getting worse. A proof of that would take w = 0.96.
        Assert.InRange(input[1], -1, -0.95);
    }

    [Fact]
    public void Buffers_that_overlap_are_no_conflict()
    {
        // Each buffer is wider than half of the band, and the third barrier leaves every step unproved.
        var spec = Repository.CaseText("one-lost")
            .Edit("y: {range: [-5, 5],", "y: {error: 0.04, range: [-5, 5],")
            .Edit("b: y <= 1", "b: -0.06 <= y <= 0.06")
            .Edit("u + 2", "u");
        var (controller, input) = (Built.From(spec + "controller: {method: cbf}").Controller(), new double[2]);
        var status = controller.Filter([1.001, 0], [0, 1], input);
        Assert.Equal((true, false), (status.HasFlag(StepStatus.Unproved), status.HasFlag(StepStatus.Infeasible)));
        Assert.Equal(0, input[1], 1e-9);
    }

    [Fact]
    public void Nothing_is_proved_before_a_step_after_a_refused_one_or_without_a_guard()
    {
        var (controller, input) = (Built.From(Squeezed).Controller(), new double[2]);
        Assert.False(controller.IsProved("side"));
        foreach (var p in new[] { 0, 0.95 })
        {
            controller.Filter([0, p, 0], [0, 0], input);
            Assert.True(controller.IsProved("side"));
            controller.Filter([double.NaN, 0, 0], [0, 0], input);
            Assert.False(controller.IsProved("side"));
            controller.Filter([0, p, 0], [0, 0], input);
            controller.Reset();
            Assert.False(controller.IsProved("side"));
        }

        var unguarded = Built.From(Squeezed.Edit("cbf", "cbf, guard: false")).Controller();
        Assert.True(unguarded.Filter([0, 0, 0], [0, 0], input).IsSafe());
        Assert.False(unguarded.IsProved("side"));
    }

    [Fact]
    public void A_barrier_that_does_not_exist_is_refused()
    {
        var controller = Built.From(Squeezed).Controller();
        Assert.Throws<ArgumentOutOfRangeException>(() => controller.IsProved(3));
        Assert.Contains("left, right, side", Assert.Throws<ArgumentException>(() => controller.IsProved("top")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Barriers_that_are_folded_into_a_table_keep_their_own_verdicts()
    {
        var posts = Enumerable.Range(1, 40).Select(i => FormattableString.Invariant($"post{i}: (x - {i})^2 + (y - 1)^2 >= 0.04"));
        var built = Built.From($$"""
            name: Posts
            sample_time: 0.01
            states: {x: {range: [0, 41], enforce: false}, y: {range: [-3, 3], enforce: false} }
            inputs: {u: [-1, 1], s: [-1, 1]}
            dynamics: {x: u, y: s}
            barriers: { {{string.Join(", ", posts)}} }
            controller: {method: cbf}
            """);
        Assert.InRange(built.Design.StepChains.Count, 1, 5);
        var controller = built.Controller();
        controller.Filter([17.1, 1], [0, 0], new double[2]);
        Assert.Equal(["post17"], controller.Info.Margins.Where(name => !controller.IsProved(name)));
    }

    private static double MarginOf(SimulationResult result, string barrier) =>
        result.Approaches.Single(approach => approach.Name == barrier).Margin;
}
