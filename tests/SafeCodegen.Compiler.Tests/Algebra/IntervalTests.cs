using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Tests.Design;
using SafeCodegen.Compiler.Tests.Specs;

namespace SafeCodegen.Compiler.Tests.Algebra;

public class IntervalTests
{
    [Fact]
    public void Arithmetic_encloses_the_exact_fraction()
    {
        var random = new Random(1);
        double Draw() => random.Next(4) == 0
            ? random.Next(-3, 4)
            : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(4) == 0 ? random.Next(-200, 150) : 1);
        for (var i = 0; i < 3000; i++)
        {
            var (a, b) = (Interval.Hull(Draw(), Draw()), Interval.Hull(Draw(), Draw()));
            var (x, y) = (Rational.FromDouble(a.At(random.Next(3) / 2.0)), Rational.FromDouble(b.At(random.Next(3) / 2.0)));
            Assert.True(Encloses(a + b, x + y) && Encloses(a - b, x - y) && Encloses(a * b, x * y)
                && Encloses(a.Pow(2), x * x) && Encloses(a.Pow(3), x * x * x), $"{a} {b}");
            Assert.True(y.IsZero || (Encloses(a / b, x / y) && Encloses((x / y).Enclose(), x / y)), $"{a} {b}");
            var root = a.Abs().Sqrt();
            var (low, high) = (Rational.FromDouble(root.Low), Rational.FromDouble(root.High));
            Assert.True(low.Pow(2) <= x.Abs() && x.Abs() <= high.Pow(2), $"{a}");
        }
    }

    [Fact]
    public void What_is_exact_is_not_widened()
    {
        Assert.Equal(new Interval(0, 1), (1 - new Interval(-1, 1).Square()).Sqrt());
        Assert.Equal(new Interval(0, 6), new Interval(0, 3) / new Interval(0.5, 2.5));
        Assert.Equal(new Interval(1, double.PositiveInfinity), 1 / new Interval(0, 1));
    }

    [Fact]
    public void Every_enclosure_of_a_random_formula_holds_its_values_and_chords()
    {
        var (random, tighter) = (new Random(2), 0);
        for (var i = 0; i < 300; i++)
        {
            var text = RandomFormula.Of(random, 4, "x", "v");
            var spec = SpecReading.Clean(Designing.Cart($"{text} + x*v >= 0"));
            var (formula, symbols) = (spec.Barriers[0].Margin, spec.States.Select(state => state.Symbol).ToList());
            var tape = new Tape([formula], symbols);
            for (var j = 0; j < 8; j++)
            {
                Interval[] box = [Side(), Side()], gradient = new Interval[2];
                var (plain, affine) = (tape.Enclose(box), tape.EncloseAffinely(box));
                tape.EncloseGradient(gradient);
                if (affine.Width < 0.9 * plain.Width) tighter++;
                for (var k = 0; k < 3; k++)
                {
                    var (from, to) = (Inside(box), Inside(box));
                    var first = formula.Evaluate(symbol => from[symbol.Index]);
                    var second = formula.Evaluate(symbol => to[symbol.Index]);
                    if (!double.IsFinite(first - second)) continue;
                    var rounding = 1e-12 * (1 + Math.Abs(first) + Math.Abs(second)) * new Interval(-1, 1);
                    var rise = (gradient[0] * (to[0] - from[0])) + (gradient[1] * (to[1] - from[1]));
                    Assert.True((plain + rounding).Contains(first) && (affine + rounding).Contains(first), text);
                    Assert.True((rise + rounding).Contains(second - first), text);
                    Assert.Equal(first, tape.Evaluate(from), 1e-9 * (1 + Math.Abs(first)));
                }
            }
        }

        Assert.InRange(tighter, 200, 2400);

        Interval Side() => (4 * random.NextDouble()) - 2 + (Math.Pow(10, 0.5 - (3 * random.NextDouble())) * new Interval(-1, 1));

        double[] Inside(Interval[] box) => Array.ConvertAll(box, side => side.At((2 * random.NextDouble()) - 0.5));
    }

    private static bool Encloses(Interval range, Rational exact) =>
        (double.IsNegativeInfinity(range.Low) || Rational.FromDouble(range.Low) <= exact)
            && (double.IsPositiveInfinity(range.High) || exact <= Rational.FromDouble(range.High));
}
