using System.Globalization;
using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>An exact fraction in lowest terms.</summary>
public readonly struct Rational : IEquatable<Rational>, IComparable<Rational>
{
    /// <summary>Stops a tower such as 9^9^9 from using up the compiler's memory.</summary>
    public const int MaxBits = 16384;

    private static readonly BigInteger Largest = BigInteger.One << MaxBits;

    // Zero stands for one, so that default(Rational) is 0/1.
    private readonly BigInteger _denominator;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero) throw new DivideByZeroException();
        if (!denominator.IsOne)
        {
            var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
            numerator /= divisor;
            denominator /= divisor;
        }

        if (BigInteger.Abs(numerator) > Largest || denominator > Largest) throw TooLarge();
        Numerator = numerator;
        _denominator = denominator;
    }

    public static Rational One { get; } = 1;

    public static Rational Half { get; } = new(1, 2);

    public BigInteger Numerator { get; }

    public BigInteger Denominator => _denominator.IsZero ? BigInteger.One : _denominator;

    public int Sign => Numerator.Sign;

    public bool IsZero => Numerator.IsZero;

    public bool IsOne => Numerator.IsOne && IsInteger;

    public bool IsInteger => Denominator.IsOne;

    public static implicit operator Rational(int value) => new(value, BigInteger.One);

    public static Rational operator +(Rational a, Rational b) =>
        a.IsZero ? b
        : b.IsZero ? a
        : new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) =>
        a.IsOne ? b : b.IsOne ? a : new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    public static bool operator ==(Rational a, Rational b) => a.Equals(b);

    public static bool operator !=(Rational a, Rational b) => !a.Equals(b);

    public static bool operator <(Rational a, Rational b) => a.CompareTo(b) < 0;

    public static bool operator >(Rational a, Rational b) => a.CompareTo(b) > 0;

    public static bool operator <=(Rational a, Rational b) => a.CompareTo(b) <= 0;

    public static bool operator >=(Rational a, Rational b) => a.CompareTo(b) >= 0;

    /// <summary>The exact value of a finite double.</summary>
    public static Rational FromDouble(double value)
    {
        if (!value.IsFinite()) throw new ArgumentOutOfRangeException(nameof(value));
        var bits = BitConverter.DoubleToInt64Bits(value);
        var biased = (int)((bits >> 52) & 0x7FF);
        BigInteger mantissa = (bits & ((1L << 52) - 1)) | (biased == 0 ? 0 : 1L << 52);
        if (bits < 0) mantissa = -mantissa;
        var exponent = Math.Max(biased, 1) - 1075;
        return exponent >= 0 ? new(mantissa << exponent, 1) : new(mantissa, BigInteger.One << -exponent);
    }

    public Rational Abs() => Sign < 0 ? -this : this;

    public BigInteger Floor() => (Sign < 0 ? Numerator - Denominator + 1 : Numerator) / Denominator;

    public Rational Pow(BigInteger exponent)
    {
        if (exponent.Sign < 0) return (One / this).Pow(-exponent);
        if (exponent.IsZero) return One;
        if (IsZero || Abs().IsOne) return exponent.IsEven ? Abs() : this;
        if (exponent * (Math.Max(BitLength(Numerator), BitLength(Denominator)) - 1) > MaxBits) throw TooLarge();
        return new(BigInteger.Pow(Numerator, (int)exponent), BigInteger.Pow(Denominator, (int)exponent));
    }

    /// <summary>The root of a non-negative number, where it is a fraction of modest size.</summary>
    public Rational? ExactRoot(BigInteger degree)
    {
        if (Sign < 0 || degree > 64) return null;
        return IntegerRoot(Numerator, (int)degree) is { } top && IntegerRoot(Denominator, (int)degree) is { } bottom
            ? new Rational(top, bottom)
            : null;
    }

    /// <summary>The nearest double, and infinity past its range.</summary>
    public double ToDouble()
    {
        const long exactLimit = 1L << 53;
        var magnitude = BigInteger.Abs(Numerator);
        if (magnitude <= exactLimit && Denominator <= exactLimit) return (double)(long)Numerator / (long)Denominator;

        // A 61- or 62-bit quotient whose last bit remembers a remainder rounds as the whole fraction would.
        var shift = 61 - BitLength(magnitude) + BitLength(Denominator);
        var quotient = BigInteger.DivRem(
            magnitude << Math.Max(shift, 0), Denominator << Math.Max(-shift, 0), out var remainder);
        double rounded = (long)quotient | (remainder.IsZero ? 0L : 1L);
        return Sign * rounded * PortableMath.PowerOfTwo(-shift / 2) * PortableMath.PowerOfTwo(-shift - (-shift / 2));
    }

    public int CompareTo(Rational other) => (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    public bool Equals(Rational other) => Numerator == other.Numerator && Denominator == other.Denominator;

    public override bool Equals(object? obj) => obj is Rational other && Equals(other);

    public override int GetHashCode() => unchecked((Numerator.GetHashCode() * 397) ^ Denominator.GetHashCode());

    public override string ToString() =>
        Numerator.ToString(CultureInfo.InvariantCulture)
            + (IsInteger ? "" : "/" + Denominator.ToString(CultureInfo.InvariantCulture));

    private static BigInteger? IntegerRoot(BigInteger value, int degree)
    {
        var estimate = Math.Round(PortableMath.Pow((double)value, 1.0 / degree));
        return estimate < 1e15 && BigInteger.Pow((long)estimate, degree) == value ? (long)estimate : null;
    }

    internal static int BitLength(BigInteger value)
    {
        var bytes = BigInteger.Abs(value).ToByteArray();
        var length = (bytes.Length - 1) * 8;
        for (var top = bytes[bytes.Length - 1]; top != 0; top >>= 1) length++;
        return length;
    }

    private static LimitExceededException TooLarge() =>
        new(FormattableString.Invariant($"an exact number needs more than {MaxBits} bits"));
}
