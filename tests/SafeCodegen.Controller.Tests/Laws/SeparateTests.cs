using SafeCodegen.Compiler;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Runtime;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Laws;

/// <summary>What <c>combine: separate</c> gives beyond its law, which <see cref="WrittenLawTests"/> holds.</summary>
public class SeparateTests
{
    [Theory]
    [InlineData("")]
    [InlineData("guard: false")]
    public void The_gate_is_passed_calmly(string settings)
    {
        var (result, samples) = Built.Case("gate", settings).Simulate();
        Assert.InRange(result.MinMargin, 0, 0.6);
        AssertClose([4, 0], samples[^1].State.Take(2), 0.01);
        var variation = samples.Zip(samples.Skip(1), (a, b) => a.Input.Zip(b.Input, (p, q) => Math.Abs(p - q)).Sum()).Sum();
        Assert.InRange(variation, 0, 40);
    }

    [Fact]
    public void The_soft_margin_is_the_least_last_link()
    {
        var (controller, gradient) = (Built.Case("band", "guard: false").Controller(), new double[1]);
        Assert.Equal(0.25, controller.SoftMarginAt([0.75], gradient));
        Assert.Equal(-1, gradient[0]);
        Assert.True(controller.IsInsideSafeSet([-0.999]));
        Assert.False(controller.IsInsideSafeSet([-1.001]));
    }

    [Fact]
    public void A_barrier_with_no_slope_deep_inside_its_set_does_not_stop_the_controller()
    {
        var built = Built.Case("cancelling", "guard: false", "barriers: {disc: 'hypot(x, y) <= 1'}");
        var (controller, input) = (built.Controller(), new double[2]);
        Assert.Equal(StepStatus.Unchanged, controller.Filter([0, 0], [0.1, 0.2], input));
        Assert.Equal([0.1, 0.2], input);
    }

    [Fact]
    public void A_band_sets_only_the_default_of_delta_and_the_note_says_so()
    {
        const string band = "relax: {inner: 0.0001, outer: 1}";
        var note = Assert.Single(Pendulum(band).Result.Diagnostics, found => found.Rule == Rules.SoftminSettingUnused);
        Assert.Contains("the default of delta follows it", note.Message, StringComparison.Ordinal);
        Assert.Equal(0.0005, Pendulum(band).Constant<double>("Delta"));
        Assert.Equal(Pendulum("delta: 0.0005").Simulate().Samples[^1].State, Pendulum(band).Simulate().Samples[^1].State);

        static Built Pendulum(string settings) =>
            Built.From($"{Repository.SpecText("pendulum").AsVersionOne()}controller: {{{settings}}}\n");
    }

    [Theory]
    [InlineData("ebsb")]
    [InlineData("acbf")]
    [InlineData("racbf")]
    public void A_method_with_one_constraint_refuses_at_the_key(string method)
    {
        var spec = Specs.RoverWithKnownGain.Edit("method: ebsf", $"method: {method}") + "\n  combine: separate";
        var refusal = Assert.Single(SpecCompiler.Compile(spec, new()).Diagnostics, found => found.Rule == Rules.NeedsSoftmin);
        Assert.StartsWith($"spec({spec.Split('\n').Length},", refusal.Format("spec"), StringComparison.Ordinal);
    }
}
