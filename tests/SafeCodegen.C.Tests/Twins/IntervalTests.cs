using SafeCodegen.Runtime;

namespace SafeCodegen.C.Tests;

public class IntervalTests
{
    /// <summary>
    /// Each function in C, in C#, and at a point. The plain number k is a literal that a float cannot hold.
    /// </summary>
    private static readonly (string C, Binary<Interval> Enclose, Binary<double> At)[] Functions =
    [
        ("add(a, b)", (a, b) => a + b, (a, b) => a + b),
        ("add(a, interval_near(k))", (a, _) => a + Literal, (a, _) => a + Literal),
        ("subtract(a, b)", (a, b) => a - b, (a, b) => a - b),
        ("negate(a)", (a, _) => -a, (a, _) => -a),
        ("multiply(a, b)", (a, b) => a * b, (a, b) => a * b),
        ("scale(k, a)", (a, _) => Literal * a, (a, _) => Literal * a),
        ("scale(-k, a)", (a, _) => -Literal * a, (a, _) => -Literal * a),
        ("divide(a, b)", (a, b) => a / b, (a, b) => a / b),
        ("divide_by(a, k)", (a, _) => a / Literal, (a, _) => a / Literal),
        ("divide_by(a, -k)", (a, _) => a / -Literal, (a, _) => a / -Literal),
        ("square(a)", (a, _) => Interval.Square(a), (a, _) => a * a),
        ("hull(a, b)", Interval.Hull, (a, b) => a < 0.3 ? a : b),
        ("intersect(a, b)", Interval.Intersect, (a, b) => a == b ? a : double.NaN),
        ("sweep(a, k, b)", (a, b) => Interval.Sweep(a, Literal, b), (a, b) => a + (Literal * b)),
        ("abs(a)", (a, _) => Interval.Abs(a), (a, _) => Math.Abs(a)),
        ("sign(a)", (a, _) => Interval.Sign(a), (a, _) => Math.Sign(a)),
        ("min(a, b)", Interval.Min, Math.Min),
        ("max(a, b)", Interval.Max, Math.Max),
        ("if_positive(a, b, a)", (a, b) => Interval.IfPositive(a, b, a), (a, b) => a > 0 ? b : a),
        ("if_zero(a, b, a)", (a, b) => Interval.IfZero(a, b, a), (a, b) => a == 0 ? b : a),
        ("sqrt(a)", (a, _) => Interval.Sqrt(a), (a, _) => Math.Sqrt(a)),
        ("exp(a)", (a, _) => Interval.Exp(a), (a, _) => Math.Exp(a)),
        ("log(a)", (a, _) => Interval.Log(a), (a, _) => Math.Log(a)),
        ("log10(a)", (a, _) => Interval.Log10(a), (a, _) => Math.Log10(a)),
        ("sin(a)", (a, _) => Interval.Sin(a), (a, _) => Math.Sin(a)),
        ("cos(a)", (a, _) => Interval.Cos(a), (a, _) => Math.Cos(a)),
        ("tan(a)", (a, _) => Interval.Tan(a), (a, _) => Math.Tan(a)),
        ("asin(a)", (a, _) => Interval.Asin(a), (a, _) => Math.Asin(a)),
        ("acos(a)", (a, _) => Interval.Acos(a), (a, _) => Math.Acos(a)),
        ("atan(a)", (a, _) => Interval.Atan(a), (a, _) => Math.Atan(a)),
        ("atan2(a, b)", Interval.Atan2, Math.Atan2),
        ("sinh(a)", (a, _) => Interval.Sinh(a), (a, _) => Math.Sinh(a)),
        ("cosh(a)", (a, _) => Interval.Cosh(a), (a, _) => Math.Cosh(a)),
        ("tanh(a)", (a, _) => Interval.Tanh(a), (a, _) => Math.Tanh(a)),
        ("pow(a, b)", Interval.Pow, Math.Pow),
    ];

    private delegate T Binary<T>(T a, T b);

    private static double Literal => 0.1;

    [Fact]
    public void In_double_both_forms_give_the_same_ends()
    {
        var (library, random) = (Build(Precision.Double, "-O2 -ffp-contract=off"), new Random(1));
        foreach (var (index, function) in Functions.Index())
        {
            for (var trial = 0; trial < 3000; trial++)
            {
                var (a, b) = (Forget(Draw(random, library), random), Forget(Draw(random, library), random));
                var (expected, actual) = (function.Enclose(a, b), Apply(library, index, a, b));
                Agreement.Check(
                    [expected.Low, expected.High], [actual.Low, actual.High], 0, $"{function.C} of {a} and {b}");
            }
        }
    }

    /// <summary>A double has 29 bits more, so it serves as the exact value.</summary>
    [Theory]
    [InlineData("-O2 -ffp-contract=off")]
    [InlineData("-O3 -march=native -ffp-contract=fast")]
    public void In_float_each_known_end_bounds_the_exact_values(string flags)
    {
        var (library, random) = (Build(Precision.Single, flags), new Random(2));
        foreach (var (index, function) in Functions.Index())
        {
            for (var trial = 0; trial < 5000; trial++)
            {
                var (a, b) = (Draw(random, library), Draw(random, library));
                var result = Apply(library, index, Forget(a, random), Forget(b, random));
                foreach (var value in Probes(a).SelectMany(x => Probes(b).Select(y => function.At(x, y))).Where(double.IsFinite))
                {
                    if (value < result.Low || value > result.High)
                        Assert.Fail($"{function.C} of {a} and {b} gave {result}, without {value}.");
                }
            }
        }

        double[] Probes(Interval a)
        {
            var inside = Math.Min(a.Low + (random.NextDouble() * (a.High - a.Low)), a.High);
            return [a.Low, a.High, Math.Clamp(0, a.Low, a.High), inside];
        }
    }

    [Theory]
    [InlineData("-O2 -ffp-contract=off")]
    [InlineData("-O3 -march=native -ffp-contract=fast")]
    public void Our_own_sine_and_cosine_of_a_float_are_accurate_and_their_waves_hold_the_exact_ones(string flags)
    {
        var library = SharedLibrary.OfRuntime(Precision.Single, "UNUSED", """
            int waves(real *values)
            {
                const real angle = values[0], sine = float_sin(angle), cosine = float_cos(angle);
                const interval first = interval_wave(interval_exactly(angle), sine, cosine);
                const interval second = interval_wave(interval_exactly(angle), cosine, sine);
                const real results[] = {sine, first.low, first.high, cosine, second.low, second.high};
                copy_numbers(values, results, 6);
                return 0;
            }
            """, flags);
        var random = new Random(3);
        for (var trial = 0; trial < 300_000; trial++)
        {
            // Every third is next to a multiple of an eighth of a turn, where a value is 0 or the quadrant changes.
            var drawn = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 11));
            var angle = library.Round(trial % 3 == 0 ? Math.Round(drawn) * Math.PI / 4 : drawn);
            double[] values = [angle, 0, 0, 0, 0, 0];
            library.Call("waves", values);
            foreach (var (exact, found) in new[] { Math.Sin(angle), Math.Cos(angle) }.Zip(values.Chunk(3)))
            {
                if (exact < found[1] || exact > found[2])
                    Assert.Fail($"At {angle}, {exact} is outside [{found[1]}, {found[2]}].");
                if (Math.Abs(angle) < 10_000) Assert.Equal(exact, found[0], 1.5e-7);
            }
        }

        double[] undefined = [double.PositiveInfinity, 0, 0, 0, 0, 0];
        library.Call("waves", undefined);
        Assert.True(double.IsNaN(undefined[0]) && double.IsNaN(undefined[3]));
    }

    private static SharedLibrary Build(Precision precision, string flags) => SharedLibrary.OfRuntime(precision, "UNUSED", $$"""
        int apply(int function, real *ends)
        {
            const interval a = {ends[0], ends[1]}, b = {ends[2], ends[3]};
            const real k = ends[4];
            interval result = interval_unknown();
            {{string.Join("\n", Functions.Select((function, i) => $"if (function == {i}) result = interval_{function.C};"))}}
            ends[0] = result.low;
            ends[1] = result.high;
            return 0;
        }
        """, flags);

    private static Interval Apply(SharedLibrary library, int function, Interval a, Interval b)
    {
        double[] ends = [a.Low, a.High, b.Low, b.High, Literal];
        library.Call("apply", function, ends);
        return new(ends[0], ends[1]);
    }

    private static Interval Forget(Interval a, Random random) =>
        new(random.Next(12) == 0 ? double.NaN : a.Low, random.Next(12) == 0 ? double.NaN : a.High);

    /// <summary>Points, narrow and wide intervals; whole ends, and ends whose products underflow in a float.</summary>
    private static Interval Draw(Random random, SharedLibrary library)
    {
        var first = End();
        var second = random.Next(3) switch
        {
            0 => first,
            1 => library.Round(first + (0.01 * random.NextDouble())),
            _ => End(),
        };
        return new(Math.Min(first, second), Math.Max(first, second));

        double End() => random.Next(5) == 0
            ? random.Next(-2, 3)
            : library.Round((random.NextDouble() - 0.5) * Math.Pow(10, Exponent()));

        int Exponent() => random.Next(6) == 0 ? random.Next(-30, 12) : random.Next(-1, 3);
    }
}
