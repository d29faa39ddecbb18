using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>The examples with an observer or a backup are proved, come close and stay calm.</summary>
public class SetExampleTests
{
    [Theory]
    [InlineData("servo", 0.33, 8.7)]
    [InlineData("axis", 0.0021, 2.1)]
    [InlineData("stage", 0.00051, 20)]
    [InlineData("hover", 0.33, 8.7)]
    [InlineData("drone", 0.435, 40)]
    [InlineData("agv", 0.195, 16.5)]
    [InlineData("walker", 0.21, 31.5)]
    [InlineData("plane", 0.735, 8.1)]
    [InlineData("joint", 0.018, 3.15)]
    public void Every_step_is_proved_close_to_the_boundary_with_a_calm_input(string name, double margin, double spans)
    {
        var built = Built.Example(name);
        var (result, _) = built.Simulate();

        Assert.Equal((true, null), (result.IsSafe, result.FirstUnsafeStep));
        Assert.InRange(built.Design.Spec.Barriers.Count > 0 ? result.MinMargin : result.MinRangeMargin, 0, margin);
        Assert.InRange(result.RelativeInputVariation!.Value, 0, spans);
    }

    [Fact]
    public void The_agv_reaches_its_speed()
    {
        var built = Built.Example("agv");
        var speed = built.Controller().Info.States.ToList().IndexOf("speed");
        Assert.InRange(built.Simulate().Samples.Max(sample => sample.State[speed]), 1.8, 2);
    }

    [Fact]
    public void A_start_with_no_plan_does_not_hold_the_drone_back_afterwards()
    {
        var spec = Repository.SpecText("drone")
            .Edit("start: {z: 2}", "start: {x: 9, y: -7, z: 2, yaw: 2.5}").Edit("duration: 15", "duration: 2");
        var (_, samples) = Built.From(spec).Simulate();

        Assert.True(samples[0].Status.HasFlag(StepStatus.Unproved));
        Assert.InRange(samples.Max(sample => double.Hypot(sample.State[3], sample.State[4])), 2, 5);
    }
}
