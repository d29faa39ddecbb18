using SafeCodegen.Compiler.Model;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Laws;

/// <summary>The emitted code against a separate NumPy and SymPy implementation.</summary>
public class ReferenceValueTests
{
    [Theory]
    [MemberData(nameof(Repository.ReferenceSpecs), MemberType = typeof(Repository))]
    public void The_soft_margin_and_its_gradient_match(string name)
    {
        var controller = Built.Example(name).Controller();
        var gradient = new double[controller.Info.States.Count];
        Assert.All(Repository.Expected(name).GetProperty("barrier").EnumerateArray(), row =>
        {
            Assert.Equal(row.GetProperty("hbar").GetDouble(), controller.SoftMarginAt(row.Vector("state"), gradient), 1e-9);
            Assert.All(row.Vector("gradient").Zip(gradient), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        });
    }

    [Theory]
    [MemberData(nameof(Repository.ReferenceSpecs), MemberType = typeof(Repository))]
    public void The_trajectory_matches(string name)
    {
        var built = Built.Example(name);
        var samples = built.Simulate().Samples;
        Assert.All(Repository.Expected(name).GetProperty("trajectory").EnumerateArray(), row =>
        {
            var sample = samples[(int)Math.Round(row.GetProperty("t").GetDouble() / built.Design.Spec.SampleTime.Value)];
            var pairs = row.Vector("state").Zip(sample.State).Concat(row.Vector("input").Zip(sample.Input));
            Assert.All(pairs, pair => Assert.Equal(pair.First, pair.Second, 1e-5));
        });
    }

    [Fact]
    public void Damped_sampling_removes_the_jitter()
    {
        Assert.InRange(Built.Example("pillar-mass").Simulate().Result.Variation, 1000, double.MaxValue);
        var damped = Repository.SpecText("pillar-mass").Edit("sampling: plain", "sampling: damped");
        Assert.InRange(Built.From(damped).Simulate().Result.Variation, 1, 20);
    }

    [Fact]
    public void A_plant_with_nothing_unknown_follows_its_reference_model()
    {
        var known = Repository.SpecText("friction")
            .Edit("  F: [[vx, 0], [0, vy]]\n  theta:\n    friction_x: {range: [0, 3], guess: 0}\n    friction_y: {range: [0, 3], guess: 0}\n", "")
            .Edit("  truth: {friction_x: 1, friction_y: 1}\n", "");
        foreach (var method in new[] { ControlMethod.Ebsf, ControlMethod.Ebsb })
        {
            var (result, samples) = Built.From(known, method).Simulate();
            AssertClose(0, result.MaxError, 1e-12);
            Assert.InRange(result.MinMargin, 0, 0.1);
            Assert.All(samples, sample => Assert.True(Runtime.StepStatusExtensions.IsSafe(sample.Status)));
        }
    }
}
