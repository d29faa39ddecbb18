using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

public class ObserverTests
{
    private const string Hoist = """
        version: 2
        name: Hoist
        sample_time: 0.01
        states: {height: {range: [-2, 2], error: 0.0001}, speed: {range: [-2, 2], measured: false, initial: [-0.1, 0.1]}}
        inputs: {force: {range: [0, 50], initial: 15}}
        unknowns: {payload: {range: [1, 2], drift: 0.1}}
        dynamics: {height: speed, speed: force/payload - 9.81}
        """;

    private readonly Built _servo = Built.Example("servo");
    private readonly IObservingController _controller;
    private readonly LateLoop _loop;

    public ObserverTests()
    {
        (_controller, _loop) = ((IObservingController)_servo.Controller(), new(_servo.Design, 1));
        _loop.Restart(_controller);
    }

    [Fact]
    public void A_contradiction_is_reported_once_forgets_what_was_learned_and_is_recovered_from()
    {
        Assert.All(Swing(300), status => Assert.True(status.IsSafe()));
        Assert.InRange(_controller.ThetaHigh[0] - _controller.ThetaLow[0], 0, 0.9);

        _loop.State[0] *= 0.5;
        Assert.True(Swing(1)[0].HasFlag(StepStatus.AssumptionBroken));
        Assert.Equal((0.5, 1.5), (_controller.ThetaLow[0], _controller.ThetaHigh[0]));

        Assert.All(Swing(200)[100..], status => Assert.True(status.IsSafe()));
        Assert.Equal((1, 0), (_controller.Contradictions, _loop.Escapes));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Another_input_contradicts_the_spec_unless_the_app_tells_of_it(bool tells)
    {
        for (var step = 0; step < 200; step++)
        {
            _loop.Step(_controller, [0], new double[1]);
            double[] own = [Torque(step)];
            if (tells) _controller.SetAppliedInput(own);
            if (tells) Assert.Empty(LateLoop.ProvedBy(_controller));
            _loop.Send(own, []);
        }

        Assert.Equal(tells, _controller.Contradictions == 0);
        if (tells) Assert.Equal(0, _loop.Escapes);
    }

    [Fact]
    public void Without_measurements_the_set_grows_and_keeps_the_truth()
    {
        Swing(50);
        var (width, input) = (_controller.StateHigh[0] - _controller.StateLow[0], new double[1]);
        for (var step = 0; step < 8; step++)
        {
            Assert.Equal(StepStatus.NotFinite, _loop.Step(_controller, [0], input, isBlind: true));
            Assert.Empty(LateLoop.ProvedBy(_controller));
            _loop.Send(input, []);
        }

        Assert.InRange(_controller.StateHigh[0] - _controller.StateLow[0], 3 * width, 1);
        Assert.True(Swing(20)[^1].IsSafe());
        Assert.Equal((0, 0), (_controller.Contradictions, _loop.Escapes));
    }

    [Fact]
    public void A_measurement_gives_the_step_that_a_span_does_whatever_is_in_its_other_places()
    {
        var (typed, input) = (_servo.Controller(), new double[1]);
        var filter = _servo.ControllerType.GetMethods()
            .Single(method => method.Name == "Filter" && method.GetParameters()[0].ParameterType.Name == "Measurement&");
        for (var step = 0; step < 200; step++)
        {
            var angle = _loop.Measure()[0];
            var status = _controller.Filter([angle, step % 2 == 0 ? double.NaN : 1e9], [9], input);
            object?[] arguments = [_servo.Struct("Measurement", angle), _servo.Struct("Input", 9), null];
            Assert.Equal(status, filter.Invoke(typed, arguments));
            Assert.Equal(input[0], (double)((dynamic)arguments[2]!).torque);
            Assert.True(status.IsSafe());
            _loop.Send(input, []);
        }
    }

    [Theory]
    [InlineData("servo")]
    [InlineData("joint")]
    public void Neither_a_question_nor_what_came_before_a_reset_changes_a_step(string name)
    {
        var built = Built.Example(name);
        var (fresh, used, random) = (built.Controller(), built.Controller(), new Random(1));
        var (plain, asked, count) = (new LateLoop(built.Design, 2), new LateLoop(built.Design, 2), built.Design.Spec.States.Count);
        for (var step = 0; step < 30; step++) used.Filter(random.Point(count, 3), [99], new double[1]);
        plain.Restart(fresh);
        asked.Restart(used);
        for (var step = 0; step < 120; step++)
        {
            used.IsInsideSafeSet(random.Point(count, step % 4));
            Assert.Equal(plain.Run(fresh, 60), asked.Run(used, 60));
            Assert.Equal(plain.State, asked.State);
        }
    }

    [Fact]
    public void A_payload_that_drifts_is_followed_closely()
    {
        var built = Built.From(Hoist);
        var (controller, loop) = (built.Controller(), new LateLoop(built.Design, 1));
        loop.Restart(controller);
        var (least, most) = (2.0, 1.0);
        for (var step = 0; step < 1500; step++)
        {
            var status = loop.Run(controller, loop.Theta[0] * (9.81 - (4 * loop.State[0]) - (4 * loop.State[1])));
            Assert.True(status.IsSafe());
            if (step > 100) Assert.InRange(controller.ThetaHigh[0] - controller.ThetaLow[0], 0, 0.1);
            (least, most) = (Math.Min(least, loop.Theta[0]), Math.Max(most, loop.Theta[0]));
        }

        Assert.InRange(most - least, 0.15, 1);
        Assert.Equal(0, loop.Escapes);
    }

    private double Torque(int step) => (30 * ((step / 40 % 2 == 0 ? 0.1 : 0.2) - _loop.State[0])) - (8 * _loop.State[1]);

    private StepStatus[] Swing(int steps) => [.. Enumerable.Range(0, steps).Select(step => _loop.Run(_controller, Torque(step)))];
}
