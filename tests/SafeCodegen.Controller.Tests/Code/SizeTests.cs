using System.Reflection;
using SafeCodegen.Compiler;

namespace SafeCodegen.Controller.Tests.Code;

public class SizeTests
{
    [Fact]
    public void Neither_a_table_nor_many_written_barriers_of_one_form_cost_code()
    {
        Assert.Equal(Operations(LargeSpecs.Barriers(100)), Operations(LargeSpecs.Barriers(300)));
        Assert.Equal(Operations(LargeSpecs.Rows(100)), Operations(LargeSpecs.Rows(300)));

        static string Operations(string spec) =>
            SpecCompiler.Compile(spec, new()).Files.Single().Text.Split('\n').Single(line => line.Contains("int OperationCount", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("barriers")]
    [InlineData("states")]
    [InlineData("degree")]
    public void A_very_large_step_is_split_into_methods_that_the_JIT_optimises_and_keeps_its_plant_safe(string kind)
    {
        var built = Built.From((kind == "barriers" ? LargeSpecs.Barriers(30) : kind == "states" ? LargeSpecs.States(40) : LargeSpecs.RelativeDegree(8)).AsPublished().WithFleet());
        foreach (var type in new[] { built.ControllerType, built.TypeOf(GeneratedKind.Fleet) })
        {
            // The JIT gives up at 60,000 bytes, 20,000 instructions (of at least two bytes on average here) or 2,000 locals.
            var bodies = type.GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
                .Select(method => method.GetMethodBody()!).ToList();
            Assert.InRange(bodies.Max(body => body.GetILAsByteArray()!.Length), 1, 40_000);
            Assert.InRange(bodies.Max(body => body.LocalVariables.Count), 1, 1000);
        }

        var (result, samples) = built.Simulate();
        Assert.InRange(result.MinMargin, 0, 0.5);

        var (fleet, inputs) = (new Fleet(built, 1).Method("Step"), new double[samples[0].Input.Count]);
        foreach (var sample in samples.Take(300))
        {
            fleet([.. sample.State], [.. sample.Wish], inputs, new Runtime.StepStatus[1]);
            Numbers.AssertClose(sample.Input, inputs, 1e-9);
        }
    }

    [Fact]
    public void A_split_gradient_agrees_with_finite_differences()
    {
        var (controller, random) = (Built.From(LargeSpecs.RelativeDegree(8).AsPublished().WithFleet()).Controller(), new Random(11));
        var formula = new RandomFormula("h̄", state => controller.SoftMarginAt(state));
        var (point, gradient) = (random.Point(16, 0.3), new double[16]);
        controller.SoftMarginAt(point, gradient);
        Numbers.AssertClose(gradient.Select((_, i) => formula.Slope(point, i) ?? double.NaN), gradient, 1e-6);
    }
}
