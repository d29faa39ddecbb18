using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>Chains, with <c>error</c> and <c>drift</c> on parameters and columns.</summary>
public class SensedValueTests
{
    private const string Cart = """
        version: 2
        name: Cart
        sample_time: 0.01
        states: {x: [-5, 5], y: [-5, 5], vx: [-2, 2], vy: [-2, 2]}
        inputs: {fx: [-10, 10], fy: [-10, 10]}
        unknowns: {mass: [1, 2]}
        dynamics: {x: vx, y: vy, vx: fx/mass, vy: fy/mass}
        barriers:
          people:
            keep: (x - px)^2 + (y - py)^2 >= 0.6^2
            columns: {px: {range: [-5, 5], error: 0.05}, py: {range: [-5, 5], error: 0.05}}
            each: [{px: 2, py: 0}, {px: -3, py: 3}]
        """;

    private const string Belt = """
        version: 2
        name: Belt
        sample_time: 0.01
        states: {v: {range: [-3, 3], enforce: false}}
        inputs: {u: [-5, 5]}
        parameters:
          zone: {value: -0.5, range: [-1, 1], drift: 1}
          least: {value: -1, range: [-2, 2], error: 0.02}
        dynamics: {v: u}
        barriers:
          limit: v <= if(zone > 0, 0.5, 1.5)
          floor: v >= least
        """;

    [Fact]
    public void A_standing_person_whose_track_jitters_costs_no_proof_and_little_variation()
    {
        var (controller, loop) = StartCart();
        var (input, last, variation) = (new double[2], new double[2], 0.0);
        for (var step = 0; step < 1000; step++)
        {
            Assert.True(loop.Step(controller, TowardsPerson(loop), input).IsSafe(), $"Step {step}");
            loop.Send(input, controller.Info.Margins);
            if (step >= 500) variation += Math.Abs(input[0] - last[0]) + Math.Abs(input[1] - last[1]);
            input.CopyTo(last, 0);
        }

        Assert.InRange(loop.LeastPromised, 0, double.MaxValue);

        // In a step, as a share of the limits' span.
        Assert.InRange(variation / 500 / 20, 0, 0.01);
        Assert.InRange(double.Hypot(loop.State[0] - 2, loop.State[1]), 0.6, 1);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(0.7, false)]
    [InlineData(0, false)]
    public void A_row_that_appears_is_proved_like_a_start(double ahead, bool isProved)
    {
        var (controller, loop) = StartCart();
        (loop.IsOn[0], loop.IsOn[1]) = (false, false);
        for (var step = 0; step < 60; step++) Assert.True(loop.Run(controller, 2, 0).IsSafe());

        // It has been there all along, but off.
        (loop.Rows[0][0], loop.Rows[0][1]) = (loop.State[0] + ahead, 0);
        loop.Run(controller, 2, 0);
        loop.IsOn[0] = true;
        Assert.Equal(isProved, loop.Run(controller, 2, 0).IsSafe());
        Assert.Equal((isProved, true), (controller.IsProved("people"), controller.IsProved(controller.Info.Margins.Count - 1)));
    }

    [Fact]
    public void A_limit_that_jumps_as_a_parameter_drifts_is_not_proved_across_the_jump()
    {
        var (controller, speed, input) = (Built.From(Belt).Controller(), 1.2, new double[1]);
        for (var step = 0; step < 60; step++)
        {
            var zone = -0.495 + (0.01 * step);
            controller.SetParameters([zone, -1]);
            controller.Filter([speed], [1], input);
            Assert.Equal(zone + 0.01 < 0, controller.IsProved("limit"));
            speed += 0.01 * input[0];
        }
    }

    [Fact]
    public void A_value_that_creeps_by_less_than_its_error_a_step_does_not_carry_the_proof_along()
    {
        var (controller, speed, input) = (Built.From(Belt).Controller(), 0.0, new double[1]);
        for (var least = -1.0; least < 1.9; least += 0.03)
        {
            controller.SetParameters([-0.5, least]);
            var status = controller.Filter([speed], [-5], input);
            if (status.IsSafe()) Assert.InRange(speed, least - 0.06, 1.5);
            speed += 0.01 * input[0];
        }

        Assert.False(controller.IsProved("floor"));
    }

    private static (ISafeController Controller, LateLoop Loop) StartCart()
    {
        var built = Built.From(Cart);
        var (controller, loop) = (built.Controller(), new LateLoop(built.Design, 1));
        loop.Restart(controller);
        return (controller, loop);
    }

    private static double[] TowardsPerson(LateLoop loop) =>
        [(4 * (2 - loop.State[0])) - (5 * loop.State[2]), (-4 * loop.State[1]) - (5 * loop.State[3])];
}
