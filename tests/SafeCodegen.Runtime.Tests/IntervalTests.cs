using System.Numerics;

namespace SafeCodegen.Runtime.Tests;

public class IntervalTests
{
    private static readonly Dictionary<string, (Func<Interval, Interval, Interval> Enclose, Func<double, double, double> At)> Functions = new()
    {
        ["divide"] = ((a, b) => a / b, (a, b) => a / b),
        ["multiply"] = ((a, b) => a * b, (a, b) => a * b),
        ["subtract"] = ((a, b) => a - b, (a, b) => a - b),
        ["square"] = ((a, _) => Interval.Square(a), (a, _) => a * a),
        ["abs"] = ((a, _) => Interval.Abs(a), (a, _) => Math.Abs(a)),
        ["sign"] = ((a, _) => Interval.Sign(a), (a, _) => Math.Sign(a)),
        ["min"] = (Interval.Min, Math.Min),
        ["max"] = (Interval.Max, Math.Max),
        ["hull"] = (Interval.Hull, (a, b) => a < 0.3 ? a : b),
        ["if positive"] = ((a, b) => Interval.IfPositive(a, b, -a), (a, b) => a > 0 ? b : -a),
        ["if zero"] = ((a, b) => Interval.IfZero(a, b, -a), (a, b) => a == 0 ? b : -a),
        ["sweep"] = ((a, b) => Interval.Sweep(a, 0.1, b), (a, b) => a + (Math.Abs(Math.Sin(a)) * 0.1 * b)),
        ["sqrt"] = ((a, _) => Interval.Sqrt(a), (a, _) => Math.Sqrt(a)),
        ["exp"] = ((a, _) => Interval.Exp(a), (a, _) => Math.Exp(a)),
        ["log"] = ((a, _) => Interval.Log(a), (a, _) => Math.Log(a)),
        ["log10"] = ((a, _) => Interval.Log10(a), (a, _) => Math.Log10(a)),
        ["sin"] = ((a, _) => Interval.Sin(a), (a, _) => Math.Sin(a)),
        ["cos"] = ((a, _) => Interval.Cos(a), (a, _) => Math.Cos(a)),
        ["tan"] = ((a, _) => Interval.Tan(a), (a, _) => Math.Tan(a)),
        ["asin"] = ((a, _) => Interval.Asin(a), (a, _) => Math.Asin(a)),
        ["acos"] = ((a, _) => Interval.Acos(a), (a, _) => Math.Acos(a)),
        ["atan"] = ((a, _) => Interval.Atan(a), (a, _) => Math.Atan(a)),
        ["atan2"] = (Interval.Atan2, Math.Atan2),
        ["sinh"] = ((a, _) => Interval.Sinh(a), (a, _) => Math.Sinh(a)),
        ["cosh"] = ((a, _) => Interval.Cosh(a), (a, _) => Math.Cosh(a)),
        ["tanh"] = ((a, _) => Interval.Tanh(a), (a, _) => Math.Tanh(a)),
        ["pow"] = (Interval.Pow, Math.Pow),
    };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_end_that_is_known_bounds_every_value_even_where_an_argument_has_one_that_is_not(string name)
    {
        var (random, (enclose, at)) = (new Random(1), Functions[name]);
        for (var trial = 0; trial < 5000; trial++)
        {
            var (a, b) = (Draw(random), Draw(random));
            var result = enclose(Forget(a), Forget(b));
            for (var probe = 0; probe < 6; probe++)
            {
                var value = at(Inside(a), Inside(b));
                Assert.False(double.IsFinite(value) && (value < result.Low || value > result.High), $"{value} is outside {result}, for {a} and {b}");
            }
        }

        double Inside(Interval a) => Math.Clamp(random.Next(5) == 0 ? 0 : a.Low + (((2 * random.NextDouble()) - 0.5) * (a.High - a.Low)), a.Low, a.High);

        Interval Forget(Interval a) => new(random.Next(12) == 0 ? double.NaN : a.Low, random.Next(12) == 0 ? double.NaN : a.High);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Narrow_arguments_give_narrow_results(string name)
    {
        var result = Functions[name].Enclose(new(0.4, 0.4 + 1e-9), new(0.7, 0.7 + 1e-9));
        Assert.InRange(result.High - result.Low, 0, name switch { "hull" => 0.31, "sweep" => 0.071, _ => 1e-8 });
    }

    [Fact]
    public void Arithmetic_encloses_the_exact_result_for_any_number_that_rounds_to_a_literal()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 5000; trial++)
        {
            var (a, b) = (Scaled(), trial % 2 == 0 ? Scaled() : 0.1);
            var (x, y) = (Exact.Of(a), Exact.Of(b));
            Holds(Interval.Exactly(a) + Interval.Exactly(b), (x + y) * Exact.One);
            Holds(Interval.Exactly(a) * Interval.Exactly(b), x * y);
            Holds(Interval.Square(Interval.Exactly(a)), x * x);
            foreach (var literal in new[] { (y + Exact.Of(Math.BitIncrement(b))) / 2, (y + Exact.Of(Math.BitDecrement(b))) / 2 })
            {
                Holds(b * Interval.Exactly(a), x * literal);
                Holds(Interval.Exactly(a) - b, (x - literal) * Exact.One);
                Holds(Interval.Exactly(b) - b, (y - literal) * Exact.One);
                Holds(Interval.Exactly(a) / b, x * Exact.One * Exact.One / literal);
            }
        }

        double Scaled() => Math.ScaleB(random.NextDouble() - 0.5, random.Next(4) == 0 ? random.Next(-600, 300) : 0);

        static void Holds(Interval result, BigInteger exact) =>
            Assert.InRange(exact, Exact.Of(result.Low) * Exact.One, Exact.Of(result.High) * Exact.One);
    }

    [Fact]
    public void An_intersection_takes_the_ends_that_are_known()
    {
        var both = Interval.Intersect(new(double.NaN, 3), new(1, double.NaN));
        Assert.Equal((1, 3), (both.Low, both.High));
    }

    private static Interval Draw(Random random)
    {
        var (a, b) = (End(), End());
        return random.Next(3) == 0 ? new(a, a + (0.01 * random.NextDouble())) : new(Math.Min(a, b), Math.Max(a, b));

        double End() => random.Next(4) == 0 ? random.Next(-2, 3) : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-1, 2));
    }
}
