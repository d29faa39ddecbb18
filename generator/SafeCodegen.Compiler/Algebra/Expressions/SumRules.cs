namespace SafeCodegen.Compiler.Algebra;

/// <summary>Flattens sums and collects like terms.</summary>
internal static class SumRules
{
    public static Expr Combine(ExpressionGraph graph, Rational constant, IEnumerable<Term> terms)
    {
        var coefficients = new Dictionary<Expr, Rational>();
        foreach (var (coefficient, value) in terms)
        {
            if (value is Number number)
            {
                constant += coefficient * number.Exact;
            }
            else if (value is Sum sum)
            {
                constant += coefficient * sum.Constant;
                foreach (var inner in sum.Terms) Collect(inner.Value, coefficient * inner.Coefficient);
            }
            else
            {
                Collect(value, coefficient);
            }
        }

        var kept = coefficients.Where(pair => !pair.Value.IsZero).Select(pair => new Term(pair.Value, pair.Key)).ToArray();
        Array.Sort(kept, (a, b) => CanonicalOrder.Instance.Compare(a.Value, b.Value));
        if (kept.Length == 0) return graph.Number(constant);
        return kept.Length == 1 && constant.IsZero && kept[0].Coefficient.IsOne
            ? kept[0].Value
            : graph.Intern(new Sum(graph, constant, kept));

        void Collect(Expr value, Rational coefficient) =>
            coefficients[value] = coefficients.TryGetValue(value, out var earlier) ? earlier + coefficient : coefficient;
    }
}
