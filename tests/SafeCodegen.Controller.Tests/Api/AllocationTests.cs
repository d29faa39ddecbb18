using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Api;

public class AllocationTests
{
    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void Many_steps_allocate_nothing(string name)
    {
        var built = Built.Example(name);
        var rows = built.Simulate().Samples
            .Select(sample => (State: sample.State.ToArray(), Wish: sample.Wish.ToArray())).ToArray();
        var (controller, input) = (built.Controller(), new double[rows[0].Wish.Length]);

        // A step with an observer is up to a thousand times as much work.
        var steps = built.Design.Spec.Backup is not null ? 300 : built.Design.Spec.UsesObserver ? 5000 : 100_000;
        var allocated = new AllocationMeter();
        for (var step = 0; step < steps; step++)
        {
            if (step % rows.Length == 0) controller.Reset();
            controller.Step(rows[step % rows.Length].State, rows[step % rows.Length].Wish, input);
        }

        Assert.Equal(0, allocated.Bytes);
    }

    [Theory]
    [MemberData(nameof(StatusTests.Variants), MemberType = typeof(StatusTests))]
    public void No_other_member_allocates_either(ControlMethod method, bool smid)
    {
        var controller = Built.From(Specs.RoverWithKnownGain.WithThetaSet(Specs.Ellipsoid), method, smid).Controller();
        var numbers = new Random(10).Point(20_000, 4);
        var (input, scratch, margins) = (new double[2], new double[4], new double[controller.Info.Margins.Count]);
        var seen = StepStatus.Unchanged;
        var allocated = new AllocationMeter();
        for (var i = 0; i + 8 < numbers.Length; i += 4)
        {
            var state = numbers.AsSpan(i, 4);
            seen |= controller.Track(state, numbers.AsSpan(i + 4, 2), input);
            seen |= controller.Filter(state, numbers.AsSpan(i + 6, 2), input);
            controller.SetParameters(numbers.AsSpan(i, 2));
            controller.Table(0).Set(i % 5, numbers.AsSpan(i + 1, 4));
            controller.Table(0).SetEnabled(i % 3, i % 7 > 2);
            controller.MarginsAt(state, margins);
            scratch[0] = controller.SoftMarginAt(state, scratch) + controller.SoftMargin;
            scratch[1] = controller.IsInsideSafeSet(state) ? 1 : 0;
            if (i % 400 == 0) controller.Reset(controller.ThetaEstimate, controller.LambdaEstimate);
        }

        Assert.Equal(0, allocated.Bytes);
        Assert.True(seen.HasFlag(StepStatus.Infeasible));
    }
}
