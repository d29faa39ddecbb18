namespace SafeCodegen.Compiler.Symbolic;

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

    private static Rational? ExactPower(Rational value, Rational exponent)
    {
        if (value.IsZero) return exponent.Sign > 0 ? value : (Rational?)null;
        return (exponent.IsInteger ? value : value.ExactRoot(exponent.Denominator))?.Pow(exponent.Numerator);
    }
}
