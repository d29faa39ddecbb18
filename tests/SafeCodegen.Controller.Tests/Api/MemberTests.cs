using SafeCodegen.Runtime;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Api;

public class MemberTests
{
    private static readonly Built Pillar = Built.Example("pillar-mass");

    private readonly ISafeController _controller = Pillar.Controller();
    private readonly double[] _input = new double[2];

    /// <summary>A field that nothing reads would be a warning in the user's build, which <see cref="Built"/> refuses.</summary>
    [Theory]
    [InlineData("acbf", "", StepStatus.AssumptionBroken)]
    [InlineData("racbf", "unknowns: {k: 0}", StepStatus.Modified)]
    public void A_plant_with_nothing_to_learn_keeps_no_second_estimate(string method, string unknowns, StepStatus intoTheWall)
    {
        var controller = Built.From($$"""
            name: Plain
            sample_time: 0.01
            states: {x: [-3, 3]}
            inputs: [u]
            {{unknowns}}
            dynamics: {x: u{{(unknowns.Length > 0 ? " + k*x^3" : "")}} }
            barriers: {wall: x <= 1}
            controller: {method: {{method}} }
            """).Controller();
        Assert.Equal(StepStatus.Unchanged, controller.Filter([0], [0.1], _input.AsSpan(0, 1)));
        Assert.Equal(0.1, _input[0]);
        controller.Reset();
        Assert.Equal(intoTheWall, controller.Filter([0.9], [50], _input.AsSpan(0, 1)));
    }

    [Fact]
    public void A_safe_wished_input_passes_to_the_last_bit()
    {
        var (random, passed) = (new Random(9), 0);
        for (var step = 0; step < 500; step++)
        {
            var wish = random.Point(2, 3);
            if (_controller.Filter(random.Point(4, 3), wish, _input).HasFlag(StepStatus.Modified)) continue;
            Assert.Equal(wish, _input);
            passed++;
        }

        Assert.InRange(passed, 100, 499);
    }

    [Fact]
    public void Filter_is_a_step_with_the_reference_that_the_wish_amounts_to()
    {
        // At rest at (0.9, 2) with the guesses: r* = λ̂u − Kx − Fθ̂.
        var (gain, expected) = (1 - Math.Sqrt(10), new double[2]);
        Pillar.Controller().Step([0.9, 2, 0, 0], [(0.5 * 20) - (gain * 0.9), (0.5 * 1) - (gain * 2)], expected);
        Assert.Equal(StepStatus.Modified, _controller.Filter([0.9, 2, 0, 0], [20, 1], _input));
        AssertClose(expected, _input, 1e-12);
    }

    [Fact]
    public void Track_holds_the_reference_model_at_the_set_point()
    {
        _controller.Track([-1, -2, 0, 0], [-1, -2], _input);
        AssertClose([-1, -2, 0, 0], _controller.ReferenceState.ToArray(), 1e-14);
    }

    [Fact]
    public void The_input_may_overwrite_the_wish()
    {
        double[] buffer = [20, 1];
        Pillar.Controller().Filter([0.9, 2, 0, 0], buffer, _input);
        _controller.Filter([0.9, 2, 0, 0], buffer, buffer);
        Assert.Equal(_input, buffer);
    }

    [Fact]
    public void The_typed_members_carry_the_specs_names()
    {
        Pillar.Controller().Track([0.9, 2, 0.01, 0], [9, 2], _input);
        object?[] arguments = [Pillar.Struct("State", 0.9, 2, 0.01, 0), Pillar.Struct("SetPoint", 9, 2), null];
        var track = Pillar.ControllerType.GetMethods().Single(method => method.Name == "Track" && method.GetParameters()[2].IsOut);
        Assert.Equal(StepStatus.Modified, track.Invoke(_controller, arguments));
        dynamic input = arguments[2]!, typed = _controller;
        Assert.Equal(_input, new double[] { input.Fx, input.Fy });
        dynamic margins = typed.Margins;
        double[] read = [margins.pillar, margins.xMin, margins.vxMax, typed.Theta.spring, typed.Lambda.Fy];
        AssertClose([0.21, 10.9, 4.99, 1, 0.5], read, 1e-12);
        Assert.Equal("x = 9, y = 2", arguments[1]!.ToString());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Reset_forgets_everything(bool smid)
    {
        var built = Built.Example("pillar-mass", smid: smid);
        var (controller, scenario) = (built.Controller(), built.Scenario());
        var first = Simulation.Simulator.Run(controller, scenario, new());
        Assert.NotEqual(1, controller.ThetaEstimate[0]);
        controller.Reset();
        Assert.Equal([1, 0.25, 0, 0, 6, 4], [.. controller.ThetaEstimate, .. controller.ThetaLow, .. controller.ThetaHigh]);
        Assert.True(double.IsNaN(controller.SoftMargin));
        Assert.Equal(first.Variation, Simulation.Simulator.Run(controller, scenario, new()).Variation);
    }

    [Fact]
    public void Reset_takes_estimates_learned_earlier_even_its_own()
    {
        _controller.Reset([2, 3], [1.5, 0.6]);
        _controller.Reset(_controller.ThetaEstimate, _controller.LambdaEstimate);
        Assert.Equal([2, 3, 1.5, 0.6], [.. _controller.ThetaEstimate, .. _controller.LambdaEstimate]);
    }

    [Theory]
    [InlineData(7, 1)]
    [InlineData(1, 0)]
    [InlineData(double.NaN, 1)]
    public void Reset_refuses_estimates_outside_the_sets_and_changes_nothing(double spring, double gain)
    {
        _controller.Reset([2, 3], [1.5, 0.6]);
        Assert.Throws<ArgumentOutOfRangeException>(() => _controller.Reset([spring, 1], [gain, 1]));
        Assert.Equal([2, 3], _controller.ThetaEstimate.ToArray());
    }

    [Theory]
    [InlineData(3, 2, 2, "state")]
    [InlineData(5, 2, 2, "state")]
    [InlineData(4, 0, 2, "reference")]
    [InlineData(4, 2, 3, "input")]
    public void A_span_of_the_wrong_length_is_named(int states, int references, int inputs, string parameter)
    {
        var refusal = Assert.Throws<ArgumentException>(
            () => _controller.Step(new double[states], new double[references], new double[inputs]));
        Assert.Equal(parameter, refusal.ParamName);
    }
}
