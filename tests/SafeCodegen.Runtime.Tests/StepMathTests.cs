using System.Numerics;

namespace SafeCodegen.Runtime.Tests;

public class StepMathTests
{
    private static readonly double[] Awkward = [double.NaN, double.NegativeInfinity, -2.5, 0, 0.5, double.PositiveInfinity];

    [Fact]
    public void Vector_weights_agree_with_the_exponential()
    {
        for (var exponent = 0.0; exponent >= -StepMath.NegligibleExponent; exponent -= 1.0 / 256)
            Assert.Equal(1, StepMath.Weight(new Vector<double>(exponent))[0] / Math.Exp(exponent), 1e-13);
    }

    [Fact]
    public void Vector_logarithms_agree_whatever_the_other_lanes_hold()
    {
        var lanes = new double[Vector<double>.Count];
        for (var excess = 1e-16; excess < 1e11; excess *= 1.01)
        {
            Array.Fill(lanes, 1.25);
            lanes[0] += excess - 0.25;
            var logarithms = StepMath.LogOfSum(new Vector<double>(lanes));
            Assert.Equal(Math.Log(lanes[0]), logarithms[0], 1e-13);
            Assert.Equal(Math.Log(1.25), logarithms[1], 1e-13);
        }
    }

    [Fact]
    public void The_specs_functions_pass_a_NaN_on_in_both_forms()
    {
        foreach (var (a, b) in Awkward.SelectMany(a => Awkward.Select(b => (a, b))))
        {
            var (first, second) = (new Vector<double>(a), new Vector<double>(b));
            Assert.Equal(Math.Min(a, b), StepMath.Min(first, second)[0]);
            Assert.Equal(Math.Max(a, b), StepMath.Max(first, second)[0]);
            Assert.All([StepMath.Sign(a), StepMath.Sign(first)[0]], sign => Assert.Equal(double.IsNaN(a) ? a : Math.Sign(a), sign));
            Assert.All(
                [StepMath.IfPositive(a, b, 1), StepMath.IfPositive(first, second, Vector<double>.One)[0]],
                choice => Assert.Equal(double.IsNaN(a) ? a : a > 0 ? b : 1, choice));
            Assert.All(
                [StepMath.IfZero(a, b, 1), StepMath.IfZero(first, second, Vector<double>.One)[0]],
                choice => Assert.Equal(double.IsNaN(a) ? a : a == 0 ? b : 1, choice));
        }
    }
}
