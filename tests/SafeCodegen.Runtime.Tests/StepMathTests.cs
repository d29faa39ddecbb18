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

    /// <summary>The guard allows for 8 units in the last place. The platform's own error is under 1.</summary>
    [Fact]
    public void Vector_sines_and_cosines_are_within_3_units_of_the_platforms_even_beside_their_zeros()
    {
        var random = new Random(2);
        var nearZeros = Enumerable.Range(1, 640_000).Select(turns => turns * (Math.PI / 2));
        var anySize = Enumerable.Range(0, 400_000).Select(_ => Math.Pow(10, (random.NextDouble() * 12) - 4));
        foreach (var size in nearZeros.Concat(anySize).Concat([0, 1e-300, 1e300]))
        {
            var angle = random.Next(2) == 0 ? size : -size;
            var lanes = Vector.ConditionalSelect(FleetLayout.OnlyLane(0), new(angle), new Vector<double>(double.NaN));
            AssertNear(Math.Sin(angle), StepMath.Sin(lanes)[0]);
            AssertNear(Math.Cos(angle), StepMath.Cos(lanes)[0]);
        }

        Assert.All(Awkward, angle => Assert.Equal(double.IsFinite(angle), !double.IsNaN(StepMath.Sin(new Vector<double>(angle))[0])));
        Assert.Equal(1, StepMath.Cos(Vector<double>.Zero)[0]);

        static void AssertNear(double expected, double actual)
        {
            var unit = Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected);
            if (!(Math.Abs(actual - expected) <= 3 * unit && Math.Abs(actual) <= 1)) Assert.Equal(expected, actual);
        }
    }

    [Fact]
    public void The_quick_minimum_and_maximum_give_their_second_argument_for_a_NaN_in_both_forms()
    {
        foreach (var (a, b) in Awkward.SelectMany(a => Awkward.Select(b => (a, b))))
        {
            var (first, second) = (new Vector<double>(a), new Vector<double>(b));
            Assert.All([StepMath.Lesser(a, b), StepMath.Lesser(first, second)[0]], least => Assert.Equal(a < b ? a : b, least));
            Assert.All([StepMath.Greater(a, b), StepMath.Greater(first, second)[0]], most => Assert.Equal(a > b ? a : b, most));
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
