using SafeCodegen.Simulation;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A mode that is as fast as the sampling, or faster, is proved in pieces.</summary>
public class FastModeTests
{
    [Theory]
    [InlineData("0.003", "")]
    [InlineData("0.001", "")]
    [InlineData("0.0003", "controller: {method: cbf}\n")]
    public void A_motor_with_a_quick_current_loop_is_driven_up_to_its_stop_with_every_step_proved(string lag, string more)
    {
        var built = Built.From(Repository.CaseText("fast-coil").Replace("/ 0.001", "/ " + lag, StringComparison.Ordinal) + more);
        var (pushed, samples) = built.Simulate();
        var hostile = Simulator.Run(built.Controller(), built.Scenario(), new() { Hostile = true });

        Assert.All([pushed, hostile], run => Assert.Equal((true, null), (run.IsSafe, run.FirstUnsafeStep)));
        Assert.InRange(samples.Max(sample => sample.State[0]), 0.48, 0.5);
    }
}
