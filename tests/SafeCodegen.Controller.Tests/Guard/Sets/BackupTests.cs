using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

public class BackupTests
{
    /// <summary>No input stops it, so its plans must run out.</summary>
    private const string Raft = """
        version: 2
        name: Raft
        sample_time: 0.05
        states: {x: {range: [-1, 9], enforce: false}}
        inputs: {u: [-1, 1]}
        dynamics: {x: 1.5 + u}
        barriers:
          weirs: {keep: x <= c, each: [{c: 3}, {c: 8}], columns: {c: {range: [0, 9], error: 0.01}}}
        backup: {horizon: 1, sample_time: 0.15, law: {u: -0.5 - x/10}}
        """;

    private const string Crowd = """
        version: 2
        name: Crowd
        sample_time: 0.05
        delay: [0.02, 0.06]
        states:
          x: {range: [-1, 60], enforce: false, error: 0.01}
          speed: {range: [-0.5, 1.5], error: 0.01}
        inputs: {drive: [-2, 1]}
        unknowns: {grip: [0.8, 1]}
        dynamics: {x: speed, speed: grip*drive}
        barriers:
          people:
            keep: (x - px)^2 + py^2 >= 0.6^2
            unless: abs(speed) <= 0.1
            columns:
              px: {range: [-9, 70], error: 0.05, drift: 0.7}
              py: {range: [-0.4, 0.4], error: 0.05, drift: 0.7}
            each: [{px: 5, py: 0}, {px: 9, py: 0.3}, {px: 14, py: -0.3}]
        backup: {horizon: 2, law: {drive: -4*speed}}
        """;

    private readonly IBackupController _raft = (IBackupController)Built.From(Raft).Controller();
    private readonly double[] _input = [0];
    private double _x;

    [Fact]
    public void The_last_plan_is_followed_on_its_schedule_while_the_reserve_counts_down_to_an_unproved_step()
    {
        var held = RunToFirstBackupStep();
        for (var age = 2; age < 20; age++)
        {
            if (age % 3 == 1) held = -0.5 - (_x / 10);
            Assert.Equal(StepStatus.Backup | StepStatus.Modified, Step());
            Assert.Equal(held, _input[0], 1e-12);
            Assert.Equal(1 - (0.05 * age), _raft.Reserve, 1e-12);
            Assert.True(_raft.IsProved(0));
        }

        Assert.InRange(_x, 2.9, 3);
        Assert.Equal(StepStatus.Unproved | StepStatus.Modified, Step());
        Assert.Equal((0, false), (_raft.Reserve, _raft.IsProved(0)));
    }

    [Theory]
    [InlineData("a row comes back")]
    [InlineData("a row moves")]
    [InlineData("another input is applied")]
    [InlineData("the plant jumps")]
    public void A_plan_is_void_after_what_it_did_not_allow_for(string change)
    {
        RunToFirstBackupStep();
        _raft.Table(0).Set(1, [8.015]);
        _raft.Table(0).SetEnabled(1, change != "a row comes back");
        _raft.SetAppliedInput(_input);
        Assert.True(Step().IsSafe());

        _raft.Table(0).SetEnabled(1, true);
        if (change == "a row moves") _raft.Table(0).Set(1, [8.03]);
        if (change == "another input is applied") _raft.SetAppliedInput([_input[0] + 1e-14]);
        if (change == "the plant jumps") _x += 0.01;
        Assert.True(Step().HasFlag(StepStatus.Unproved));
        Assert.Equal(0, _raft.Reserve);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Planning_goes_on_through_a_number_that_is_not_finite(bool isMeasurement)
    {
        Step();
        for (var step = 0; step < 5; step++)
        {
            var status = isMeasurement ? Step(isBlind: true) : Step(nominal: double.NaN);
            Assert.Equal(StepStatus.NotFinite, status & ~(StepStatus.Modified | StepStatus.Saturated));
            Assert.Equal((1, true), (_raft.Reserve, _raft.IsProved(0)));
        }

        // The law stands in for a nominal input.
        Assert.Equal(isMeasurement ? 0.3 : -0.5 - (_raft.StateLow[0] / 10), _input[0], 1e-9);
        Assert.True(Step().IsSafe());
    }

    [Fact]
    public void Among_people_who_come_and_go_a_vehicle_stands_still_when_reached_and_gets_on()
    {
        var built = Built.From(Crowd);
        var (controller, loop) = (built.Controller(), new LateLoop(built.Design, 3) { WatchesMargins = true });
        loop.Restart(controller);
        var (nearest, fastest) = (double.PositiveInfinity, 0.0);
        for (var step = 0; step < 900; step++)
        {
            if (step % 100 == 99)
            {
                var row = step / 100 % 3;
                loop.Toggle(row);
                loop.Rows[row][0] = loop.State[0] + 5;
            }

            Assert.True(loop.Run(controller, 2 * (1.4 - loop.State[1])).IsSafe(), $"Step {step}");
            fastest = Math.Max(fastest, loop.State[1]);
        }

        Assert.InRange(fastest, 1.2, 1.5);
        Assert.InRange(loop.State[0], 15, 70);

        // Then one walks straight through it.
        Array.Clear(loop.IsOn);
        loop.Run(controller, 0);
        loop.Toggle(0);
        var start = loop.State[0] + 5;
        for (var step = 0; step < 600; step++)
        {
            (loop.Rows[0][0], loop.Rows[0][1]) = (start - (0.69 * 0.05 * step), 0);
            nearest = Math.Min(nearest, Math.Abs(loop.Rows[0][0] - loop.State[0]));
            Assert.True(loop.Run(controller, 2 * (1.4 - loop.State[1])).IsSafe(), $"Step {step} of the walk");
        }

        Assert.InRange(nearest, 0, 0.1);
        Assert.InRange(loop.LeastPromised, 0, 0.1);
    }

    private double RunToFirstBackupStep()
    {
        for (var before = _x; ; before = _x)
        {
            var status = Step();
            Assert.True(status.IsSafe());
            if (status.HasFlag(StepStatus.Backup)) return -0.5 - (before / 10);
            Assert.Equal(1, _raft.Reserve);
        }
    }

    private StepStatus Step(double nominal = 0.3, bool isBlind = false)
    {
        var status = _raft.Filter([isBlind ? double.NaN : _x], [nominal], _input);
        _x += 0.05 * (1.5 + _input[0]);
        return status;
    }
}
