using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Evaluates expressions without rounding: modulo a prime, at one fixed pseudo-random point. A function's value is a
/// hash of its arguments, except that the circular and hyperbolic ones keep their Pythagorean identities.
/// </summary>
internal sealed class ResidueField(long prime)
{
    private readonly Dictionary<Expr, long> _known = [];

    /// <summary>A polynomial of degree d that is not zero vanishes in all four with a chance of (d/2³¹)⁴.</summary>
    /// <remarks>
    /// Each prime is 3 modulo 4, and has square roots of the primes up to 13, so that √2·√2 = 2 holds even across
    /// brackets.
    /// </remarks>
    public static IReadOnlyList<ResidueField> CreateIndependent() =>
        [new(2147483399), new(2147481311), new(2147478791), new(2147474159)];

    public long Add(long a, long b) => (a + b) % prime;

    public long Subtract(long a, long b) => (a - b + prime) % prime;

    public long Multiply(long a, long b) => a * b % prime;

    public long Divide(long a, long b) => Multiply(a, Power(b, -1));

    public long Of(Expr node) => _known.TryGetValue(node, out var known) ? known : _known[node] = node switch
    {
        Number number => Of(number.Exact),
        Symbol symbol =>
            symbol.Name.Aggregate(Hash(-1 - (int)symbol.Role, symbol.Index), (hash, letter) => Hash(hash, letter)),
        Sum sum => sum.Terms.Aggregate(
            Of(sum.Constant), (total, term) => Add(total, Multiply(Of(term.Coefficient), Of(term.Value)))),
        Product product => product.Factors.Aggregate(1L, (total, factor) => Multiply(total, Of(factor))),
        _ => OfCall((Call)node),
    };

    private long Of(Rational value) =>
        value.IsInteger ? Reduce(value.Numerator) : Divide(Reduce(value.Numerator), Reduce(value.Denominator));

    private long Of(Factor factor)
    {
        var value = Of(factor.Base);
        var whole = factor.Exponent.Floor();
        if (value == 0 && factor.Exponent.Sign > 0) return 0;
        if (factor is { Base: Number } && factor.Exponent == Rational.Half && value <= 13)
            return Power(value, (prime + 1) / 4);
        var root = factor.Exponent.IsInteger ? 1 : Hash(value, Of(factor.Exponent - new Rational(whole, 1)));
        return Multiply(Power(value, whole), root);
    }

    private long OfCall(Call call)
    {
        var arguments = call.Operands.Select(Of).ToArray();
        var function = call.Function;
        if (function is Function.IfPositive or Function.IfZero)
            return Add(arguments[2], Multiply(Hash((int)function, arguments[0]), Subtract(arguments[1], arguments[2])));

        var circular = function is Function.Sin or Function.Cos or Function.Tan;
        if (!circular && function is not (Function.Sinh or Function.Cosh or Function.Tanh))
        {
            return arguments is [0] && function is Function.Abs or Function.Sign
                ? 0
                : arguments.Aggregate(Hash(100, (int)function), Hash);
        }

        // The tangent of the half angle makes all three rational functions of one unknown.
        var half = arguments[0] == 0 ? 0 : Hash(circular ? 101 : 102, arguments[0]);
        var square = circular ? Multiply(half, half) : Subtract(0, Multiply(half, half));
        return function switch
        {
            Function.Sin or Function.Sinh => Divide(Add(half, half), Add(1, square)),
            Function.Cos or Function.Cosh => Divide(Subtract(1, square), Add(1, square)),
            _ => Divide(Add(half, half), Subtract(1, square)),
        };
    }

    // 1/0 must not come out as 0, which would hide whatever it multiplies.
    private long Power(long value, BigInteger exponent) =>
        exponent.IsOne ? value
        : exponent.Sign >= 0 ? (long)BigInteger.ModPow(value, exponent, prime)
        : value == 0 ? Hash(103, 0) : (long)BigInteger.ModPow(value, -exponent * (prime - 2), prime);

    private long Reduce(BigInteger value) => Subtract((long)(value % prime), 0);

    // The mixing steps of SplitMix64.
    private long Hash(long a, long b)
    {
        unchecked
        {
            var bits = ((((ulong)a * 0x9E3779B97F4A7C15) + (ulong)b) * 0xD1342543DE82EF95) + (ulong)prime;
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            return (long)((bits ^ (bits >> 31)) % (ulong)prime);
        }
    }
}
