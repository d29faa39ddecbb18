using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Api;

/// <summary>With no guard, a step that the model expects to cross a barrier is not reported safe.</summary>
public class CrossingTests
{
    private const double SampleTime = 0.1;

    [Fact]
    public void A_huge_input_above_the_band_keeps_its_value_and_is_not_safe()
    {
        var (controller, input) = (Built.Case("band", "method: ebsf").Controller(), new double[1]);
        Assert.Equal(StepStatus.Unchanged, controller.Filter([0], [99], input));
        controller.Reset();
        Assert.Equal(StepStatus.AssumptionBroken, controller.Filter([0], [500], input));
        Assert.Equal(500, input[0]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("guard: false")]
    public void Separate_constraints_have_no_band(string settings)
    {
        var (controller, input) = (Built.Case("band", settings).Controller(), new double[1]);
        Assert.Equal(StepStatus.Modified, controller.Filter([0], [500], input));
        Assert.InRange(0.01 * input[0], 0, 1);
    }

    /// <summary>A move along a circle's tangent meets the row. It leaves the inside of the circle, and not the outside.</summary>
    [Theory]
    [InlineData("x^2 + y^2 <= 1", StepStatus.AssumptionBroken)]
    [InlineData("x^2 + y^2 >= 0.5", StepStatus.Unchanged)]
    public void Under_cbf_only_a_curved_wall_can_be_crossed_along_its_tangent(string barrier, StepStatus expected)
    {
        var built = Built.Case("cancelling", "method: cbf, alpha: 50, guard: false", $"barriers: {{circle: {barrier}}}");
        Assert.Equal(expected, built.Controller().Filter([0.9, 0], [0, 60], new double[2]));
    }

    /// <summary>The plant is x' = u, so the model's path is a straight line, and its distance from each post is known exactly.</summary>
    [Theory]
    [InlineData("post: hypot(x - 1, y) >= 0.2", 0)]
    [InlineData("post: (x - 1)^2 + y^2 >= 0.04", 0)]
    [InlineData("post: (x - px)^2 + y^2 >= 0.04", -3)]
    [InlineData("post: {keep: (x - cx)^2 + y^2 >= 0.04, columns: {cx: {rate: speed}}, each: [{cx: 1, speed: -3}, {cx: 9, speed: 0}]}", -3)]
    public void A_line_through_a_post_is_flagged_and_a_line_past_it_is_not(string barrier, double speed)
    {
        var controller = Built.From($$"""
            name: Dart
            sample_time: 0.1
            states: {x: {range: [-20, 20], enforce: false}, y: {range: [-20, 20], enforce: false} }
            inputs: [a, b]
            parameters: {px: {value: 1, range: [-5, 5], rate: pv}, pv: {value: -3, range: [-5, 5]} }
            dynamics: {x: a, y: b}
            barriers:
              {{barrier}}
            controller: {method: ebsf, window: 1, relax: {inner: 0.05, outer: 0.1} }
            """).Controller();
        var (random, input, hits) = (new Random(2), new double[2], 0);
        for (var trial = 0; trial < 400; trial++)
        {
            double[] start = [random.Between(-2, 0), random.Between(-0.5, 0.5)];
            controller.Reset();
            var status = controller.Filter(start, [random.Between(0, 50), random.Between(-8, 8)], input);

            var (x, y, dx, dy) = (start[0] - 1, start[1], (input[0] - speed) * SampleTime, input[1] * SampleTime);
            var nearest = Math.Clamp(-((x * dx) + (y * dy)) / ((dx * dx) + (dy * dy)), 0, 1);
            var hitsPost = double.Hypot(x + (nearest * dx), y + (nearest * dy)) < 0.2;
            Assert.Equal(hitsPost, !status.IsSafe());
            if (hitsPost) hits++;
        }

        Assert.InRange(hits, 50, 350);
    }

    /// <summary>The barriers are flat, so a sample crosses one just where it ends beyond it.</summary>
    [Fact]
    public void A_sample_that_ends_past_a_flat_wall_is_flagged_and_no_other()
    {
        var controller = Built.From("""
            name: Puck
            sample_time: 0.1
            states: {x: [-1, 2], y: [-2, 2], vx: [-9, 12], vy: [-10, 10]}
            inputs: [a, b]
            dynamics: {x: vx, y: vy, vx: a, vy: b}
            barriers: {slant: {keep: x + 2*y <= 1, alpha: 10}}
            controller: {method: ebsf, window: 1, softmin: 100, relax: {inner: 0.001, outer: 0.002}}
            """).Controller();
        var (random, input, hits, misses) = (new Random(3), new double[2], 0, 0);
        for (var trial = 0; trial < 2000; trial++)
        {
            double[] start = [random.Between(-1, 2), random.Between(-2, 2), random.Between(-1, 1), random.Between(-1, 1)];
            controller.Reset();
            var status = controller.Filter(start, [random.Between(-150, 150), random.Between(-150, 150)], input);
            if ((status & (StepStatus.OutsideSafeSet | StepStatus.Infeasible)) != 0) continue;

            var (vx, vy) = (start[2] + (SampleTime * input[0]), start[3] + (SampleTime * input[1]));
            var (x, y) = (start[0] + (SampleTime * (start[2] + vx) / 2), start[1] + (SampleTime * (start[3] + vy) / 2));
            var isInside = x is >= -1 and <= 2 && Math.Abs(y) <= 2 && vx is >= -9 and <= 12 && Math.Abs(vy) <= 10 && x + (2 * y) <= 1;
            Assert.Equal(isInside, status.IsSafe());
            (hits, misses) = isInside ? (hits, misses + 1) : (hits + 1, misses);
        }

        Assert.InRange(Math.Min(hits, misses), 100, 2000);
    }
}
