using System.Globalization;
using System.Numerics;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Tests.Algebra;

public class RationalTests
{
    [Fact]
    public void Every_double_survives_the_trip_through_a_fraction_and_through_text()
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, 3000)
            .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)))
            .Where(double.IsFinite);
        foreach (var value in values.Concat([0, double.Epsilon, double.MaxValue, -0.1]))
        {
            Assert.Equal(value, Rational.FromDouble(value).ToDouble());
            Assert.Equal(value, double.Parse(NumberText.Exact(value), CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public void A_long_decimal_rounds_as_the_framework_rounds_it()
    {
        var random = new Random(2);
        for (var i = 0; i < 2000; i++)
        {
            var (digits, places) = (((BigInteger)random.NextInt64() * random.NextInt64()) + 1, random.Next(300));
            Assert.Equal(double.Parse(FormattableString.Invariant($"{digits}e-{places}"), CultureInfo.InvariantCulture),
                new Rational(digits, BigInteger.Pow(10, places)).ToDouble());
        }
    }

    [Fact]
    public void A_number_past_the_limit_is_refused() => Assert.Throws<LimitExceededException>(() => ((Rational)9).Pow(387420489));
}
