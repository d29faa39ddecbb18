using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Writes a margin as the least of several expressions that have fewer kinks: 1 − max(|x|, |y|) is the least of
/// 1 ± x and 1 ± y. Signs are taken from the ranges. Outside them the margin still equals one of its pieces, so their
/// least errs on the safe side.
/// </summary>
internal sealed class SmoothPieces(Domain domain)
{
    /// <summary>A sum of kinks has a piece for every choice of sides. Past this many, it is left whole.</summary>
    public const int Most = 64;

    private readonly Dictionary<(Expr Value, bool Least), IReadOnlyList<Expr>> _known = [];

    /// <summary>The margin alone where it is no such minimum. Pieces that are never negative are left out.</summary>
    public IReadOnlyList<Expr> Of(Expr margin)
    {
        var pieces = Split(margin, least: true).Where(piece => !(piece.IsConstant && piece.Value >= 0)).ToList();
        return pieces.Count == 0 ? [margin] : pieces;
    }

    /// <summary>A logarithm of a maximum is defined where those of some pieces are not.</summary>
    private static bool KeepsOrder(Function function, bool least) =>
        function is Function.Exp or Function.Atan or Function.Sinh or Function.Tanh
        || (least && function is Function.Ln or Function.Log10);

    /// <summary>Expressions of which the value is the least, or else the largest.</summary>
    private IReadOnlyList<Expr> Split(Expr value, bool least)
    {
        if (_known.TryGetValue((value, least), out var known)) return known;
        var graph = value.Graph;
        var pieces = value switch
        {
            Call { Function: Function.Min } when least => value.Operands.SelectMany(operand => Split(operand, least)),
            Call { Function: Function.Max } when !least => value.Operands.SelectMany(operand => Split(operand, least)),
            Call { Function: Function.Abs, Operands: [var inside] } when !least =>
                Split(inside, least).Concat(Split(-inside, least)),
            Call { Operands: [var inside] } call when KeepsOrder(call.Function, least) =>
                Split(inside, least).Select(piece => graph.Call(call.Function, piece)),
            Sum sum => SplitSum(sum, least),
            Product product => SplitProduct(product, least),
            _ => [value],
        };
        var distinct = pieces.Distinct().ToList();

        // A kink in the parameters alone is none that the state can cross.
        return _known[(value, least)] = distinct.Count > Most || (distinct.Count > 1 && value.States().Count == 0)
            ? [value]
            : distinct;
    }

    private List<Expr> SplitSum(Sum sum, bool least)
    {
        var terms = sum.Terms.Select(SplitTerm).ToLookup(pieces => pieces.Count > 1);
        List<Expr> totals = [sum.Graph.Add(terms[false].Select(pieces => pieces[0])) + sum.Constant];
        foreach (var pieces in terms[true])
        {
            if (totals.Count * pieces.Count > Most) return [sum];
            totals = [.. totals.SelectMany(total => pieces.Select(piece => total + piece))];
        }

        return totals;

        List<Expr> SplitTerm(Term term) =>
            [.. Split(term.Value, least == (term.Coefficient.Sign > 0)).Select(piece => term.Coefficient * piece)];
    }

    /// <summary>One factor is split, where the others together keep a sign over the ranges.</summary>
    private IEnumerable<Expr> SplitProduct(Product product, bool least)
    {
        foreach (var factor in product.Factors)
        {
            if (SplitPower(factor, least: true).Count == 1 && SplitPower(factor, least: false).Count == 1) continue;
            var others = product.Only(other => other != factor);
            var range = Tape.Enclose(others, domain.RangeOf);
            if (range.Low >= 0 || range.High <= 0)
                return SplitPower(factor, least == (range.Low >= 0)).Select(piece => others * piece);
        }

        return [product];
    }

    private IReadOnlyList<Expr> SplitPower(Factor factor, bool least)
    {
        var (value, exponent) = factor;
        var isOdd = exponent is { IsInteger: true, Numerator.IsEven: false };
        var isEven = exponent.IsInteger && !isOdd;

        // A root of a minimum is defined only where every piece's is, but a maximum under a root may be what keeps it
        // defined and its slope finite. An even power rises only over what is not negative.
        var pieces = exponent.Sign < 0 ? [value]
            : isEven ? NonNegativePieces(value, least)
            : isOdd || least ? Split(value, least)
            : [value];
        return [.. pieces.Select(piece => (isEven ? WithoutAbs(piece) : piece).Pow(exponent))];

        static Expr WithoutAbs(Expr piece) => piece is Call { Function: Function.Abs } ? piece.Operands[0] : piece;
    }

    private List<Expr> NonNegativePieces(Expr value, bool least)
    {
        if (value is not Call call || call.Function != (least ? Function.Min : Function.Max)) return [value];
        if (call.Operands.Any(operand => Tape.Enclose(operand, domain.RangeOf).Low < 0)) return [value];
        var pieces = call.Operands.SelectMany(operand => NonNegativePieces(operand, least)).Take(Most + 1).ToList();
        return pieces.Count > Most ? [value] : pieces;
    }
}
