namespace SafeCodegen.Compiler.Algebra;

/// <summary>Orders by structure, never by when a node was made, so that unrelated edits do not reorder emitted code.</summary>
internal sealed class CanonicalOrder : IComparer<Expr>
{
    public static CanonicalOrder Instance { get; } = new();

    public int Compare(Expr x, Expr y)
    {
        if (x == y) return 0;
        if (Rank(x) != Rank(y)) return Rank(x) - Rank(y);
        if (x is Call first && y is Call second && first.Function != second.Function)
            return first.Function - second.Function;
        for (var i = 0; i < Math.Min(x.Operands.Count, y.Operands.Count); i++)
        {
            if (x.Operands[i] != y.Operands[i]) return Compare(x.Operands[i], y.Operands[i]);
        }

        if (x.Operands.Count != y.Operands.Count) return x.Operands.Count - y.Operands.Count;
        return (x, y) switch
        {
            (Number a, Number b) => a.Exact.CompareTo(b.Exact),
            (Symbol a, Symbol b) => a.Role != b.Role ? a.Role - b.Role
            : a.Index != b.Index ? a.Index - b.Index
            : string.CompareOrdinal(a.Name, b.Name),
            (Sum a, Sum b) => FirstDifference(a.Terms
                .Zip(b.Terms, (s, t) => s.Coefficient.CompareTo(t.Coefficient))
                .Append(a.Constant.CompareTo(b.Constant))),
            (Product a, Product b) => FirstDifference(a.Factors.Zip(b.Factors, (s, t) => t.Exponent.CompareTo(s.Exponent))),
            _ => 0,
        };
    }

    private static int FirstDifference(IEnumerable<int> comparisons) => comparisons.FirstOrDefault(order => order != 0);

    // Constants come last, so that a sum's first term, whose coefficient products factor out, varies.
    private static int Rank(Expr node) => (node.IsConstant ? 8 : 0) + node switch
    {
        Number => 0,
        Symbol => 1,
        Sum => 2,
        Product => 3,
        _ => 4,
    };
}
