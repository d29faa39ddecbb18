using System.Numerics;

namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Flattens products and collects like factors. Brackets are never multiplied out, which would lose precision and sharing,
/// and only whole powers distribute: √(x²) is not x.
/// </summary>
internal static class ProductRules
{
    public const int MaxExponent = 100_000;

    public static Expr Combine(ExpressionGraph graph, IEnumerable<Factor> factors)
    {
        var coefficient = Rational.One;
        var exponents = new Dictionary<Expr, Rational>();
        foreach (var factor in factors) Collect(factor.Base, factor.Exponent);
        if (coefficient.IsZero) return graph.Zero;

        var kept = exponents.Where(pair => !pair.Value.IsZero).Select(pair => new Factor(pair.Key, pair.Value)).ToArray();
        Array.Sort(kept, (a, b) => CanonicalOrder.Instance.Compare(a.Base, b.Base));
        if (kept.Length == 0) return graph.Number(coefficient);
        var product = kept.Length == 1 && kept[0].Exponent.IsOne ? kept[0].Base : graph.Intern(new Product(graph, kept));
        return coefficient.IsOne ? product : coefficient * product;

        void Collect(Expr value, Rational exponent)
        {
            // Roots may add up to a whole power, which then simplifies further.
            if (exponents.TryGetValue(value, out var earlier))
            {
                exponents.Remove(value);
                exponent += earlier;
            }

            if (exponent.IsZero) return;
            if (!exponent.IsOne && exponent.Abs() > MaxExponent)
                throw new LimitExceededException(FormattableString.Invariant($"an exponent is larger than {MaxExponent}"));

            if (value is Number number && ExactPower(number.Exact, exponent) is { } power)
            {
                coefficient *= power;
            }
            else if (value is Number { Exact.Sign: > 0 } radicand)
            {
                // Roots of numbers become roots of primes, so that √8 and 2√2 are one expression.
                var primes = Factorise(radicand.Exact.Numerator, 1)
                    .Concat(Factorise(radicand.Exact.Denominator, -1))
                    .ToList();
                if (primes is not [(_, 1)])
                {
                    foreach (var (prime, count) in primes) Collect(graph.Number(new(prime, 1)), count * exponent);
                    return;
                }

                coefficient *= radicand.Exact.Pow(exponent.Floor());
                exponents[value] = exponent - new Rational(exponent.Floor(), 1);
            }
            else if (exponent.IsInteger && value is Product inner)
            {
                foreach (var factor in inner.Factors) Collect(factor.Base, factor.Exponent * exponent);
            }
            else if (exponent.IsInteger && value is Sum sum && sum.Terms[0].Coefficient is { IsOne: false } lead)
            {
                // 2x − 6 becomes 2(x − 3), so that multiples of one bracket are like factors.
                coefficient *= lead.Pow(exponent.Numerator);
                Collect(Rational.One / lead * sum, exponent);
            }
            else
            {
                exponents[value] = exponent;
            }
        }
    }

    /// <summary>By trial division. What has no small factor counts as one prime.</summary>
    private static IEnumerable<(BigInteger Prime, int Count)> Factorise(BigInteger value, int sign)
    {
        for (var divisor = 2; divisor < 200 && value > 1; divisor++)
        {
            var count = 0;
            for (; (value % divisor).IsZero; value /= divisor) count++;
            if (count > 0) yield return (divisor, sign * count);
        }

        if (value > 1) yield return (value, sign);
    }

    private static Rational? ExactPower(Rational value, Rational exponent)
    {
        if (value.IsZero) return exponent.Sign > 0 ? value : (Rational?)null;
        return (exponent.IsInteger ? value : value.ExactRoot(exponent.Denominator))?.Pow(exponent.Numerator);
    }
}
