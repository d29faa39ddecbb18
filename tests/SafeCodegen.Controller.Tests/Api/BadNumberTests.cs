using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Api;

public class BadNumberTests
{
    private static readonly double[] Bad = [double.NaN, double.PositiveInfinity, double.NegativeInfinity, 1e300];

    [Theory]
    [MemberData(nameof(Repository.AllSpecs), MemberType = typeof(Repository))]
    public void A_bad_measurement_or_wish_repeats_the_last_input_and_leaves_no_trace(string name)
    {
        var built = Built.Example(name, smid: false);
        var (troubled, calm) = (built.Controller(), built.Controller());
        if (built.Design.Spec.UsesObserver)
        {
            AssertOnlyTheGapCounts(built);
            return;
        }

        var isCbf = calm.Info.Method == "cbf";
        double[]? last = null;
        var (input, expected) = (new double[calm.Info.Inputs.Count], new double[calm.Info.Inputs.Count]);
        foreach (var sample in built.Simulate().Samples.Take(1500).Where((_, k) => k % 100 == 0))
        {
            double[] state = [.. sample.State], wish = [.. sample.Wish], given = [.. state, .. wish];
            foreach (var (bad, place) in Bad.SelectMany(bad => given.Select((_, place) => (bad, place))))
            {
                double[] spoiled = [.. given.Select((value, i) => i == place ? bad : value)];
                var status = troubled.Step(spoiled.AsSpan(..state.Length), spoiled.AsSpan(state.Length), input);
                Assert.Equal(StepStatus.NotFinite, status);
                Assert.Equal(last ??= [.. input], input);
                Assert.True(input.All(double.IsFinite) && (isCbf || troubled.ReferenceState.ToArray().All(double.IsFinite)));
            }

            // The guard and the Kalman filter need two good samples in a row, so for them a gap does count, but not
            // what was in it.
            if (isCbf || calm.Info.IsGuarded) calm.Step([.. state.Select(_ => double.NaN)], wish, expected);

            Assert.Equal(calm.Step(state, wish, expected), troubled.Step(state, wish, input));
            Assert.Equal(last = [.. expected], input);
        }
    }

    [Theory]
    [MemberData(nameof(StatusTests.Variants), MemberType = typeof(StatusTests))]
    public void No_number_gets_out_of_the_limits_or_stops_the_controller_for_good(ControlMethod method, bool smid)
    {
        foreach (var limits in new[] { "{left: [-9, 12], right: [-10, 10]}", "[left, right]" })
        {
            var controller = Built.From(Specs.RoverWithKnownGain.WithInputs(limits), method, smid).Controller();
            var (random, input) = (new Random(8), new double[2]);
            double[] Wild(int count) => [.. random.Point(count, 3).Select(value => random.Next(8) switch
            {
                0 => Bad[random.Next(4)],
                1 => value * Math.Pow(10, random.Next(-300, 120)),
                _ => value,
            })];
            StepStatus AtRest() => controller.Step([0, 0, 0, 0], [0, 0], input);
            for (var step = 0; step < 3000; step++)
            {
                _ = step % 2 == 0 ? controller.Step(Wild(4), Wild(2), input) : controller.Filter(Wild(4), Wild(2), input);
                Assert.All([.. input, .. controller.ThetaEstimate, .. controller.LambdaEstimate, .. controller.ReferenceState],
                    value => Assert.True(double.IsFinite(value)));
                if (limits[0] == '{') Assert.True(input is [>= -9 and <= 12, >= -10 and <= 10]);
                if (step % 10 != 0) continue;
                AtRest();
                Assert.False(AtRest() == StepStatus.NotFinite && AtRest() == StepStatus.NotFinite);
            }
        }
    }

    [Theory]
    [InlineData("root: {keep: sqrt(x + 1) <= 5}")]
    [InlineData("root: {keep: 'if(ln(x + 1) > 0, x, 2*x) <= 5'}")]
    [InlineData("root: {keep: 'min(sqrt(x + c), 9) <= 5', each: [{c: 1}, {c: 7}]}")]
    public void A_barrier_that_is_undefined_never_passes_a_wish_as_safe(string barrier)
    {
        var controller = Built.From($$"""
            name: Root
            sample_time: 0.01
            states: {x: [-3, 3]}
            inputs: [u]
            plant: {A: [[0]], B: [[1]]}
            barriers: { {{barrier}} }
            controller: {window: 1}
            """).Controller();
        Assert.Equal(StepStatus.Unchanged, controller.Filter([0.5], [0.1], new double[1]));
        Assert.Equal(StepStatus.NotFinite, controller.Filter([-2], [0.1], new double[1]));
        Assert.True(double.IsNaN(controller.SoftMarginAt([-2])));
        Assert.False(controller.IsInsideSafeSet([-2]));
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e20)]
    [InlineData(1e60)]
    public void A_huge_wish_is_cut_to_the_same_safe_input_as_a_large_one(double wish)
    {
        double[] expected = [0], input = [0];
        Built.Example("wing-rock").Controller().Filter([0.5, 0.02], [100], expected);
        Assert.Equal(StepStatus.Modified, Built.Example("wing-rock").Controller().Filter([0.5, 0.02], [wish], input));
        Assert.Equal(expected[0], input[0], 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData("method: ebsf")]
    public void Huge_values_of_opposite_sign_do_not_cancel(string settings)
    {
        var (controller, input) = (Built.Case("cancelling", settings).Controller(), new double[2]);
        Assert.Equal(StepStatus.NotFinite, controller.Step([0, 0], [1e200, -1e200], input));
        Assert.Equal(StepStatus.NotFinite, controller.Filter([0, 0], [1e200, -1e200], input));
        Assert.Equal(StepStatus.NotFinite, controller.Filter([1e120, -1e120], [0, 0], input));
        Assert.Equal([0, 0], input);
    }

    [Fact]
    public void Before_any_good_step_the_input_is_the_nearest_to_zero_that_the_limits_allow()
    {
        var input = new double[1];
        Assert.Equal(StepStatus.NotFinite, Built.From(Specs.Lift).Controller().Step([double.NaN, 0], [0], input));
        Assert.Equal(2, input[0]);
    }

    /// <summary>An observer goes on through a bad number, and a backup goes on planning, whichever number it was.</summary>
    private static void AssertOnlyTheGapCounts(Built built)
    {
        var (spec, troubled, calm) = (built.Design.Spec, built.Controller(), built.Controller());
        double[] input = [.. spec.Inputs.Select(each => each.Initial)], expected = [.. input];
        double[] given = [.. built.Scenario().Start, .. input];
        var count = spec.States.Count;
        foreach (var (bad, place) in Bad.SelectMany(bad => given.Select((_, place) => (bad, place))))
        {
            StepStatus Step(ISafeController controller, double value, double[] result)
            {
                double[] spoiled = [.. given.Select((each, i) => i == place ? value : each)];
                return controller.Step(spoiled.AsSpan(..count), spoiled.AsSpan(count), result);
            }

            var (last, status) = (input.ToArray(), Step(troubled, bad, input));
            Assert.Equal(Step(calm, double.NaN, expected), status);
            Assert.Equal(expected, input);
            Assert.Equal(place >= count || spec.States[place].IsMeasured, status.HasFlag(StepStatus.NotFinite));
            Assert.Equal(input.Select((value, j) => spec.Inputs[j].Nearest(value)), input);
            Assert.All(input, value => Assert.True(double.IsFinite(value)));
            if (spec.Backup is null && status.HasFlag(StepStatus.NotFinite)) Assert.Equal(last, input);

            Assert.Equal(Step(calm, given[place], expected), Step(troubled, given[place], input));
            Assert.Equal(expected, input);
        }
    }
}
