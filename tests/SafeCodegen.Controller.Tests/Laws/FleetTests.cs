using SafeCodegen.Runtime;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Laws;

public class FleetTests
{
    // Not a multiple of any vector's width.
    private const int Count = 11;

    private static readonly Dictionary<string, string> Cases = new()
    {
        ["pillar"] = Repository.SpecText("pillar"),
        ["pillar-mass"] = Repository.SpecText("pillar-mass"),
        ["quadrotor"] = Repository.SpecText("quadrotor"),
        ["wing-rock"] = Repository.SpecText("wing-rock"),
        ["rover"] = Specs.Rover,
        ["rover separate"] = Specs.Rover.Edit("method: ebsf", "method: ebsf\n  combine: separate"),
        ["rover acbf"] = Specs.Rover.Edit("method: ebsf", "method: acbf"),
        ["rover racbf"] = Specs.Rover.Edit("method: ebsf", "method: racbf"),
        ["rover, polytope, SMID"] = Specs.Rover.WithThetaSet("{inequalities: [drag + slope <= 0.8]}") + "\n  smid: {risk: 0.01, noise: 3}",
        ["pendulum, guarded"] = Repository.SpecText("pendulum"),
        ["rover, guarded"] = Specs.Rover.Edit("  method: ebsf\n", ""),
        ["swing"] = Repository.SpecText("swing"),
        ["course"] = Repository.SpecText("course"),
        ["lift"] = Specs.Lift,
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fleet_agrees_with_single_controllers(string name)
    {
        var built = Built.From(Cases[name].WithFleet());
        var (fleet, random) = (new Fleet(built, Count), new Random(6));
        var singles = Enumerable.Range(0, Count).Select(_ => built.Controller()).ToArray();
        var (info, seen) = (singles[0].Info, StepStatus.Unchanged);
        var states = new double[Count][];
        for (var step = 0; step < 600; step++)
        {
            // Each starts afresh every few steps, at its own time, so that the lanes take different branches.
            for (var k = 0; k < Count; k++)
            {
                var restarts = step == 0 || (step + k) % 5 == 0;
                states[k] = restarts ? [.. built.Design.Spec.States.Select(state => 0.7 * random.Between(state.Range.Low, state.Range.High))]
                    : [.. states[k].Select(value => value + random.Between(-0.03, 0.03))];
                if (!restarts) continue;
                singles[k].Reset();
                fleet.Instance.Reset(k);
            }

            var method = (step % 3) switch { 0 => "Step", 1 => "Track", _ => "Filter" };
            var measured = states.Select(state => random.Next(30) == 0 ? [double.NaN, .. state[1..]] : state).ToArray();
            var wishes = singles.Select(_ => random.Point(method == "Track" ? info.Outputs.Count : info.Inputs.Count, 6)).ToArray();
            var expected = singles.Select(_ => new double[info.Inputs.Count]).ToArray();
            var expectedStatuses = singles.Select((single, k) => method == "Step" ? single.Step(measured[k], wishes[k], expected[k])
                : method == "Track" ? single.Track(measured[k], wishes[k], expected[k]) : single.Filter(measured[k], wishes[k], expected[k])).ToArray();

            var (inputs, statuses) = (new double[Count * info.Inputs.Count], new StepStatus[Count]);
            fleet.Method(method)(Fleet.Interleave(measured), Fleet.Interleave(wishes), inputs, statuses);
            Assert.Equal(expectedStatuses, statuses);
            AssertClose(Fleet.Interleave(expected), inputs, 1e-9);
            seen = statuses.Aggregate(seen, (all, status) => all | status);
        }

        Assert.True(seen.HasFlag(StepStatus.Modified | StepStatus.NotFinite));
    }

    [Fact]
    public void A_fleet_shows_what_each_controller_has_learned()
    {
        var built = Built.From(Specs.Lift.WithFleet());
        var (fleet, single) = (new Fleet(built, 6), built.Controller());
        for (var step = 0; step < 20; step++)
        {
            fleet.Method("Track")([1, 1, 1, 1, 1, 2, 0, 0, 0, 0, 0, -0.3], new double[6], new double[6], new StepStatus[6]);
            single.Track([2, -0.3], [0], new double[1]);
        }

        Assert.NotEqual((double)fleet.Instance.LambdaOf(4).thrust, (double)fleet.Instance.LambdaOf(5).thrust);
        AssertClose(single.LambdaEstimate[0], (double)fleet.Instance.LambdaOf(5).thrust, 1e-12);
        Assert.Equal(((dynamic)single).Theta.ToString(), (string)fleet.Instance.ThetaOf(5).ToString());
    }

    [Fact]
    public void A_fleet_does_not_allocate()
    {
        var step = new Fleet(Built.From(Specs.Rover.WithFleet()), Count).Method("Step");
        var random = new Random(7);
        var (states, wishes, inputs, statuses) = (random.Point(4 * Count * 100, 3), random.Point(2 * Count, 9), new double[2 * Count], new StepStatus[Count]);
        step(states.AsSpan(0, 4 * Count), wishes, inputs, statuses);
        var allocated = new AllocationMeter();
        for (var i = 0; i < 10_000; i++) step(states.AsSpan(i % 100 * 4 * Count, 4 * Count), wishes, inputs, statuses);
        Assert.Equal(0, allocated.Bytes);
    }

    [Fact]
    public void A_span_of_the_wrong_length_is_refused() =>
        Assert.Equal("inputs", Assert.Throws<ArgumentException>(() => new Fleet(Built.From(Specs.Lift.WithFleet()), 3)
            .Method("Step")(new double[6], new double[3], new double[4], new StepStatus[3])).ParamName);
}
