using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>Real numbers as whole multiples of a tiny power of two, with the elementary functions by their series.</summary>
internal sealed class FixedPoint(int extraBits)
{
    /// <summary>A double's 53, as many again for a result that is near a zero, and room for the series' rounding.</summary>
    private const int LeastBits = 160;

    /// <summary>For two arguments with the largest exponents.</summary>
    private const int MostExtraBits = 2048;

    private static readonly FixedPoint Finest = new(MostExtraBits);
    private static readonly BigInteger FinestPi = 4 * Finest.SmallArcTangent(Finest.One);
    private static readonly BigInteger FinestLnOfTwo = Finest.LnNearOne(2 * Finest.One);

    private readonly int _bits = LeastBits + extraBits;

    public BigInteger One => BigInteger.One << _bits;

    private BigInteger Pi => FinestPi >> (Finest._bits - _bits);

    private BigInteger LnOfTwo => FinestLnOfTwo >> (Finest._bits - _bits);

    public BigInteger From(double value)
    {
        var exact = Rational.FromDouble(value);
        return Over(exact.Numerator, exact.Denominator);
    }

    /// <summary>Rounds towards 0, so that a series' terms die out whatever their sign.</summary>
    public BigInteger Times(BigInteger a, BigInteger b) => a.Sign * b.Sign * (BigInteger.Abs(a * b) >> _bits);

    /// <summary>A fraction, as the result may be far smaller than the unit.</summary>
    public Rational Exp(BigInteger x)
    {
        var doublings = (int)BigInteger.DivRem(x, LnOfTwo, out var rest);
        var sum = Series(One, (term, n) => Times(term, rest) / n);
        return doublings >= 0 ? new(sum << doublings, One) : new(sum, One << -doublings);
    }

    public BigInteger Ln(BigInteger x)
    {
        var doublings = Rational.BitLength(x) - 1 - _bits;
        return LnNearOne(x >> doublings) + (doublings * LnOfTwo);
    }

    public BigInteger Sin(BigInteger x)
    {
        var angle = x % (2 * Pi);
        var square = Times(angle, angle);
        return Series(angle, (term, n) => -Times(term, square) / (2 * n * ((2 * n) + 1)));
    }

    public BigInteger Cos(BigInteger x) => Sin(x + (Pi / 2));

    /// <summary>atan2, for a point other than the origin.</summary>
    public BigInteger Angle(BigInteger y, BigInteger x)
    {
        if (BigInteger.Abs(y) > BigInteger.Abs(x)) return (y.Sign * Pi / 2) - SmallArcTangent(Over(x, y));
        var halfTurns = x.Sign > 0 ? 0 : y.Sign < 0 ? -1 : 1;
        return SmallArcTangent(Over(y, x)) + (halfTurns * Pi);
    }

    /// <summary>√(1 − x²), by Newton's method from above.</summary>
    public BigInteger OtherLeg(BigInteger x)
    {
        var square = (One * One) - (x * x);
        var root = One;
        while (root * root > square) root = (root + (square / root)) / 2;
        return root;
    }

    /// <param name="next">Term n from the one before it.</param>
    private static BigInteger Series(BigInteger first, Func<BigInteger, int, BigInteger> next)
    {
        var sum = BigInteger.Zero;
        var n = 0;
        for (var term = first; !term.IsZero; term = next(term, ++n)) sum += term;
        return sum;
    }

    private BigInteger Over(BigInteger a, BigInteger b) => (a << _bits) / b;

    /// <summary>2 artanh((x − 1)/(x + 1)), for x from 1 to 2.</summary>
    private BigInteger LnNearOne(BigInteger x)
    {
        var ratio = Over(x - One, x + One);
        var square = Times(ratio, ratio);
        return 2 * Series(ratio, (term, n) => Times(term, square) * ((2 * n) - 1) / ((2 * n) + 1));
    }

    /// <summary>Euler's series, whose terms at least halve for |x| ≤ 1.</summary>
    private BigInteger SmallArcTangent(BigInteger x)
    {
        var square = Times(x, x);
        var ratio = Over(square, One + square);
        return Series(Over(x, One + square), (term, n) => Times(term, ratio) * (2 * n) / ((2 * n) + 1));
    }
}
