using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A backup lets the plants of <c>tests/plants</c> do their work.</summary>
public class BackupRoomTests
{
    // One sample of the full voltage moves the current by more than half of its range.
    [Fact]
    public void A_motor_whose_current_is_quick_reaches_its_stop() =>
        Assert.InRange(ProvedRun("motor")[^1][0], 8, 10);

    [Fact]
    public void A_hoist_with_a_slew_reaches_the_speed_that_is_asked() =>
        Assert.InRange(ProvedRun("hoist").Max(state => state[1]), 0.95, 1.2);

    // Its horizon has between 8 and 16 stages, so that each of the last is a moment of the sketch.
    [Fact]
    public void A_battery_with_a_short_horizon_is_charged() => Assert.InRange(ProvedRun("battery")[^1][0], 0.85, 1);

    // The sensor's error alone moves the law by more than the slew allows.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(1000)]
    public void A_slewed_law_keeps_its_sets_tight_and_the_truth_inside(int samplesOfOneError)
    {
        var controller = Built.From("""
            version: 2
            name: Wagon
            sample_time: 0.1
            states: {speed: {range: [-3, 3], error: 0.1}}
            inputs: {effort: {range: [-1, 1], slew: 0.5}}
            dynamics: {speed: effort}
            backup: {horizon: 8, law: {effort: -speed}}
            """).Controller();
        var input = new double[1];
        Assert.True(controller.Filter([0.5], [0], input).IsSafe());
        double[] low = Sketch(controller, "PlanLow"), high = Sketch(controller, "PlanHigh");
        Assert.InRange(high[^1] - low[^1], 0.19, 0.22);

        foreach (var side in new[] { -1, 1 })
        {
            var (speed, effort) = (0.5 + (0.1 * side), input[0]);
            for (var step = 1; step <= 80; step++)
            {
                speed += 0.1 * effort;
                if (step % 10 == 0) Assert.InRange(speed, low[(step / 10) - 1], high[(step / 10) - 1]);
                var measured = speed + (step / samplesOfOneError % 2 == 0 ? -0.1 * side : 0.1 * side);
                effort = Math.Clamp(-measured, effort - 0.05, effort + 0.05);
            }
        }
    }

    private delegate ReadOnlySpan<double> SpanGetter();

    private static double[] Sketch(ISafeController controller, string name) =>
        controller.GetType().GetProperty(name)!.GetMethod!.CreateDelegate<SpanGetter>(controller)().ToArray();

    private static List<IReadOnlyList<double>> ProvedRun(string name)
    {
        var spec = File.ReadAllText(Repository.PathOf($"tests/plants/{name}.safe.yaml"));
        var (result, samples) = Built.From(spec).Simulate();
        Assert.True(result.IsSafe);
        Assert.All(samples, sample => Assert.True(sample.Status.IsSafe()));
        return [.. samples.Select(sample => sample.State)];
    }
}
