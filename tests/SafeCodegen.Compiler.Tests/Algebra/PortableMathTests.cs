using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Tests.Algebra;

public class PortableMathTests
{
    // From mpmath, at 3,000 bits.
    [Theory]
    [InlineData(Function.Exp, 1, 0, 2.718281828459045)]
    [InlineData(Function.Exp, -700.5, 0, 5.980196118639791e-305)]
    [InlineData(Function.Ln, 1.0000000000000002, 0, 2.2204460492503128e-16)]
    [InlineData(Function.Ln, 1e-300, 0, -690.7755278982137)]
    [InlineData(Function.Log10, 1000, 0, 3.0)]
    [InlineData(Function.Sin, 3.141592653589793, 0, 1.2246467991473532e-16)]
    [InlineData(Function.Sin, 1e+22, 0, -0.8522008497671888)]
    [InlineData(Function.Cos, 1e+300, 0, -0.5753861119575491)]
    [InlineData(Function.Tan, 1.5707963267948966, 0, 1.633123935319537e+16)]
    [InlineData(Function.Asin, 1e-200, 0, 1e-200)]
    [InlineData(Function.Acos, 0, 0, 1.5707963267948966)]
    [InlineData(Function.Acos, -1, 0, 3.141592653589793)]
    [InlineData(Function.Atan2, -1e-30, -2, -3.141592653589793)]
    [InlineData(Function.Sinh, 1e-100, 0, 1e-100)]
    [InlineData(Function.Tanh, 0.3, 0, 0.2913126124515909)]
    [InlineData(Function.Power, -1.1, 301, -2878712095807.31)]
    [InlineData(Function.Power, 8, 0.3333333333333333, 2.0)]
    public void A_result_is_the_nearest_double(Function function, double a, double b, double expected) =>
        Assert.Equal(expected, PortableMath.Apply(function, a, b));

    [Fact]
    public void Every_function_agrees_with_the_platform_to_its_last_digits()
    {
        var random = new Random(1);
        double[] special = [0, 1, -1, 2, 1e-310, 1e308, double.PositiveInfinity, double.NaN];
        foreach (var function in Enum.GetValues<Function>())
        {
            for (var i = 0; i < 100; i++)
            {
                var (a, b) = (Draw(), Draw());
                var (platform, portable) = (Evaluation.Apply(function, a, b, 0), PortableMath.Apply(function, a, b));
                var agrees = portable.Equals(platform) || Math.Abs(portable - platform) <= (1e-15 * Math.Abs(platform)) + 1e-322;
                Assert.True(agrees, $"{function}({a}, {b}) is {portable}, not {platform}");
            }
        }

        double Draw() => random.Next(8) == 0
            ? special[random.Next(special.Length)]
            : (random.NextDouble() - 0.3) * Math.Pow(10, random.Next(-3, 4));
    }

    [Theory]
    [InlineData(0.0199, 1, 0.01, 0.02)]
    [InlineData(0.02, 1, 0.02, 0.02)]
    [InlineData(0.96, 1, 0.9, 1)]
    [InlineData(1234.1, 3, 1230, 1240)]
    [InlineData(1.04e-7, 2, 1e-7, 1.1e-7)]
    public void Short_decimals_round_to_the_side_asked_for(double value, int digits, double down, double up) =>
        Assert.Equal((down, up), (Digits.Down(value, digits), Digits.Up(value, digits)));
}
