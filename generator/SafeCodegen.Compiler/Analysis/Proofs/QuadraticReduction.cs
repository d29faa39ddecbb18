using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Bounds |∇z|² for z = h/√S, S = 1 + |g|²/4, where h is a quadratic with gradient g and Hessian H. Then ∇z = (g −
/// hHg/4S)/√S. Along H's eigenvectors only the length t_j of g within each eigenspace matters: h = Σ t_j²/2λ_j + rest,
/// and |∇z|² = Σ t_j²(1 − hλ_j/4S)²/S. That is a problem in a few variables, however many states and parameters h has.
/// </summary>
internal static class QuadraticReduction
{
    /// <summary>Eigenvalues this close, as a share of the largest, count as one. The difference ends up in the slack.</summary>
    private const double SameEigenvalue = 1e-14;

    /// <summary>Null where h is not a quadratic in its states and parameters together.</summary>
    public static Reduction? Of(Expr h, Domain domain)
    {
        Symbol[] symbols = [.. h.States().Union(h.Symbols())];
        var (n, box) = (h.States().Count, domain.BoxOf(symbols));
        var centre = BranchAndBound.Centre(box);
        if (Coefficients(h, symbols, centre) is not { } form) return null;
        Interval[] offsets = [.. box.Select((side, i) => side - centre[i]), 1];

        var hessian = new IntervalMatrix(n, n, (row, column) => form[row, column]);
        if (!(form.NormBound < 1e100)) return null;
        var spectrum = Dense.Of(n, n, (row, column) => hessian[row, column].Middle).Spectrum();
        var eigenvalues = Merged([.. spectrum.D.Diagonal()]);

        // The eigen-solver is not trusted: these bound |VᵀV − I| and |H − VΛVᵀ| for the V and Λ that it gave.
        var transposed = new IntervalMatrix(n, n, (row, column) => spectrum.EigenVectors[column, row]);
        var skew = (transposed.Gram(_ => 1) - new IntervalMatrix(n, n, (row, column) => row == column ? 1 : 0)).NormBound;
        var residual = (transposed.Gram(i => eigenvalues[i]) - hessian).NormBound;

        // Vᵀg, as a linear map of the offsets. The rest is whatever the lengths leave of h, so it absorbs every error
        // in V and Λ.
        var rotated = transposed * new IntervalMatrix(n, form.Columns, (row, column) => form[row, column]);
        var rest = 0.5 * (form - rotated.Gram(i => Reciprocal(eigenvalues[i]))).FormOver(offsets);
        double[] distinct = [.. eigenvalues.Distinct()];
        Interval[] ranges = [.. distinct.Select(Length), rest, 1 / (1 + new Interval(-skew, skew))];

        // What those two errors can add to |∇z|, given |g|/√S ≤ 2 and |g|/4S√S < 1/4.
        var slack = ((2 * (Interval)skew) + (0.125 * form.FormOver(offsets).Abs() * residual)).High;
        return skew < 1e-6 && ranges.All(range => range.IsBounded)
            ? new(Reduced(distinct), symbol => ranges[symbol.Index], Rounding.AddUp(1, skew), slack)
            : null;

        Interval Length(double eigenvalue)
        {
            var axes = Enumerable.Range(0, n).Where(i => eigenvalues[i] == eigenvalue);
            var least = Interval.Sum(axes.Select(i => rotated.RowOver(i, offsets).Square())).Low;
            var most = rotated.Gram(i => eigenvalues[i] == eigenvalue ? 1 : 0).FormOver(offsets).High;
            return new Interval(least, most).Sqrt();
        }
    }

    /// <summary>The symmetric M with h = ½uᵀMu, where u is the offsets from the centre followed by 1.</summary>
    private static IntervalMatrix? Coefficients(Expr h, Symbol[] symbols, double[] centre)
    {
        if (!Slopes.IsPolynomial(h)) return null;
        var graph = h.Graph;
        List<Expr> entries = [];
        foreach (var slope in symbols.Select(symbol => graph.Derivative(h, symbol)))
        {
            entries.AddRange(symbols.Select(symbol => graph.Derivative(slope, symbol)));
            if (!entries.Skip(entries.Count - symbols.Length).All(entry => entry.IsConstant)) return null;
            entries.Add(slope);
        }

        entries.AddRange([.. symbols.Select(symbol => graph.Derivative(h, symbol)), 2 * h]);
        var tape = new Tape(entries, symbols);
        tape.EncloseAt(centre);
        var size = symbols.Length + 1;
        return new(size, size, (row, column) => tape.Range((row * size) + column));
    }

    private static double[] Merged(double[] ascending)
    {
        var tolerance = SameEigenvalue * ascending.Max(Math.Abs);
        for (var i = 0; i < ascending.Length; i++)
        {
            if (Math.Abs(ascending[i]) <= Math.Max(tolerance, 1e-100)) ascending[i] = 0;
            else if (i > 0 && ascending[i] - ascending[i - 1] <= tolerance) ascending[i] = ascending[i - 1];
        }

        return ascending;
    }

    private static double Reciprocal(double eigenvalue) => eigenvalue == 0 ? 0 : 1 / eigenvalue;

    /// <summary>Its symbols are the lengths, the rest, and |g|²/|Vᵀg|².</summary>
    private static Expr Reduced(double[] eigenvalues)
    {
        var graph = new ExpressionGraph();
        Expr[] squares = [.. eigenvalues.Select((_, j) => Variable(j).Pow(2))];
        var h = graph.Add(squares.Select((square, j) =>
            Rational.Half * Rational.FromDouble(Reciprocal(eigenvalues[j])) * square)) + Variable(squares.Length);
        var s = (new Rational(1, 4) * graph.Add(squares) * Variable(squares.Length + 1)) + 1;
        return graph.Add(squares.Select((square, j) =>
            square * (graph.One - (Rational.FromDouble(eigenvalues[j]) / 4 * (h / s))).Pow(2))) / s;

        Symbol Variable(int index) => graph.Symbol("t", SymbolRole.Auxiliary, index);
    }
}
