using SafeCodegen.Compiler.Tests.Specs;
using static SafeCodegen.Compiler.Tests.Design.Designing;

namespace SafeCodegen.Compiler.Tests.Design;

public class ChainTests
{
    [Theory]
    [InlineData("x <= 0.5", 2)]
    [InlineData("x + 1e-10*v <= 0.5", 1)]
    [InlineData("x + v - v <= 0.5", 2)]
    [InlineData("x + (v + 1)^2 - v^2 - 2*v <= 1.5", 2)]
    [InlineData("x + sin(v)^2 + cos(v)^2 <= 1.5", 2)]
    [InlineData("x + cos(pi/2)*v <= 0.5", 2)]
    [InlineData("x + exp(-((v - 0.3)/1e-4)^2) <= 0.5", 1)]
    public void The_relative_degree_is_exact(string keep, int degree) =>
        Assert.Equal(degree, Run(Cart(keep, "controller: {window: 1}")).Design!.Chains[0].RelativeDegree);

    [Theory]
    [InlineData(1, 8, "x0 <= 2")]
    [InlineData(2, 8, "(x0 - 2)^2 + (x8 - 2)^2 >= 1")]
    [InlineData(10, 4, "(x0 - 2)^2 + (x36 - 2)^2 >= 1")]
    [InlineData(32, 1, "x0 + x31 <= 2")]
    public void Large_plants_are_designed(int inputs, int length, string keep)
    {
        var design = Clean(Integrators(inputs, length, keep));
        Assert.Equal(length, design.Chains[0].RelativeDegree);
        Assert.Equal(Enumerable.Range(0, inputs).Select(input => input * length), design.Mrac().Tracking.Outputs);
    }

    [Fact]
    public void A_parameters_rate_enters_every_link()
    {
        var design = Clean(Integrators(1, 3, "x0 <= p, alpha: [2, 3]") + """

            parameters:
              p: {value: 1, range: [0, 2], rate: dp}
              dp: {value: 0, range: [-1, 1], rate: ddp}
              ddp: {value: 0, range: [-1, 1]}
            """);

        // (s + 2)(s + 3) applied to p − x0.
        var value = design.Chains[0].LastLink.At(("x0", 1), ("x1", 2), ("x2", 4), ("p", 8), ("dp", 16), ("ddp", 32));
        Assert.Equal((32 - 4) + (5 * (16 - 2)) + (6 * (8 - 1)), value);
    }

    [Fact]
    public void A_columns_rate_enters_the_chain()
    {
        var design = Clean(Cart("x <= at", "    each: [{at: 0.5, speed: 0.1}]\n    columns: {at: {rate: speed}}\n    alpha: 1"));
        Assert.Equal((16 - 2) + (8 - 1), design.Chains[0].LastLink.At(("x", 1), ("v", 2), ("at", 8), ("speed", 16)));
    }

    [Theory]
    [InlineData("(vx + 1)^2 - vx^2 <= 4", 1)]
    [InlineData("vx^2 + vy^2 <= 9", 1.4142135623730951)]
    [InlineData("abs(vy) <= 3", 1.118033988749895)]
    [InlineData("hypot(vx - 1, vy) <= 3", 1.118033988749895)]
    public void Only_a_last_link_that_is_not_affine_is_divided_and_a_kink_does_not_dent_the_divisor(string keep, double divisor) =>
        Assert.Equal(
            divisor,
            Clean(Plane(keep, "controller: {method: ebsf}")).Chains[0].Divisor?.At(("vx", 1), ("vy", 0)) ?? 1,
            1e-12);
}
