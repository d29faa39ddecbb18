namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Rearranges an expression so that interval arithmetic encloses it more tightly while a controller runs. There the
/// state is known closely and the unknowns and disturbances are wide, so it is their repeats that cost: (m·g + c·v)/m
/// is better as g + c·v/m, and the determinant of a mass matrix as a polynomial in the payload. The value is unchanged.
/// </summary>
internal sealed class TightArrangement(Func<Symbol, Interval> rangeOf)
{
    private const int MostMonomials = 64;
    private const int HighestPowerExpanded = 4;
    private const int StatesTried = 8;

    /// <summary>
    /// Steps of the tapes measured, in all. What comes after them is left as it is, which is only less tight.
    /// </summary>
    private const int MostWork = 60_000;

    /// <summary>
    /// A rearrangement is kept where it narrows the enclosure to this share, which pays for its operations.
    /// </summary>
    private const double WorthwhileWidth = 0.9;

    private readonly Dictionary<Expr, bool> _isWide = [];
    private readonly Dictionary<Expr, Expr> _arranged = [];
    private readonly Dictionary<Expr, List<Part>?> _expanded = [];
    private long _work;

    public Expr Of(Expr value)
    {
        if (value is Symbol or Call || !IsWide(value)) return value;
        if (_arranged.TryGetValue(value, out var known)) return known;

        var byParts = value.Operands.All(operand => Of(operand) == operand) ? value : value.Graph.Rebuild(value, Of);
        var collected = _work < MostWork && Expand(value) is { } parts ? Factor(parts, value.Graph) : byParts;
        var isTighter = collected != byParts && Width(collected) < WorthwhileWidth * Width(byParts);
        return _arranged[value] = isTighter ? collected : byParts;
    }

    private static bool IsWideSymbol(Symbol symbol) => symbol.Role is SymbolRole.Unknown or SymbolRole.Disturbance;

    private static IEnumerable<Factor> FactorsOf(Expr monomial) =>
        monomial is Product product ? product.Factors : monomial.IsConstant ? [] : [new(monomial, 1)];

    private static List<Part>? Collect(IEnumerable<Part> parts, ExpressionGraph graph)
    {
        var collected = parts
            .GroupBy(part => part.Monomial, (monomial, like) =>
                new Part(monomial, graph.Add(like.Select(part => part.Coefficient))))
            .Where(part => !part.Coefficient.IsZero)
            .ToList();
        return collected.Count > MostMonomials ? null : collected;
    }

    /// <summary>Horner's scheme in several variables: the factor that most terms share is pulled out first.</summary>
    private static Expr Factor(List<Part> parts, ExpressionGraph graph)
    {
        var shared = parts.SelectMany(part => FactorsOf(part.Monomial).Select(factor => (Part: part, Factor: factor)))
            .Where(use => use.Factor.Exponent.IsInteger)
            .GroupBy(use => (use.Factor.Base, use.Factor.Exponent.Sign))
            .OrderByDescending(uses => uses.Count())
            .FirstOrDefault();
        if (shared is null || shared.Count() < 2) return graph.Add(parts.Select(part => part.Monomial * part.Coefficient));

        var common = shared.Key.Base.Pow(shared.Key.Sign * shared.Min(use => use.Factor.Exponent.Abs()));
        var inside = shared.Select(use => use.Part with { Monomial = use.Part.Monomial / common }).ToList();
        return (common * Factor(inside, graph)) + Factor([.. parts.Except(shared.Select(use => use.Part))], graph);
    }

    private bool IsWide(Expr node) => _isWide.TryGetValue(node, out var known) ? known
        : _isWide[node] = node is Symbol symbol ? IsWideSymbol(symbol) : node.Operands.Any(IsWide);

    /// <summary>Multiplies out the brackets that hold something wide. Null where that gives too many terms.</summary>
    private List<Part>? Expand(Expr node)
    {
        if (_expanded.TryGetValue(node, out var known)) return known;
        return _expanded[node] = node switch
        {
            _ when !IsWide(node) => [new(node.Graph.One, node)],
            Sum sum => ExpandSum(sum),
            Product product => ExpandProduct(product),
            _ => [new(node, node.Graph.One)],
        };
    }

    private List<Part>? ExpandSum(Sum sum)
    {
        List<Part> parts = [new(sum.Graph.One, sum.Graph.Number(sum.Constant))];
        foreach (var (scale, value) in sum.Terms)
        {
            if (Expand(value) is not { } inner) return null;
            parts.AddRange(inner.Select(part => part with { Coefficient = scale * part.Coefficient }));
        }

        return Collect(parts, sum.Graph);
    }

    private List<Part>? ExpandProduct(Product product)
    {
        var graph = product.Graph;
        List<Part>? parts = [new(graph.One, graph.One)];
        foreach (var (value, exponent) in product.Factors)
        {
            var isExpanded = value is Sum && IsWide(value) && exponent is { IsInteger: true, Sign: > 0 }
                && exponent <= HighestPowerExpanded;
            var factor = isExpanded ? Expand(value) : [Whole(value, exponent)];
            for (var left = isExpanded ? (int)exponent.Numerator : 1; left > 0; left--)
            {
                if (factor is null || parts is null) return null;
                var products = parts.SelectMany(a =>
                    factor.Select(b => new Part(a.Monomial * b.Monomial, a.Coefficient * b.Coefficient)));
                parts = Collect(products, graph);
            }
        }

        return parts;
    }

    /// <summary>
    /// A factor that is not multiplied out, such as a divisor. A number that it gives up goes to the coefficient.
    /// </summary>
    private Part Whole(Expr value, Rational exponent)
    {
        var graph = value.Graph;
        var power = Of(value).Pow(exponent);
        if (!IsWide(power)) return new(graph.One, power);
        return power is Sum { Constant.IsZero: true, Terms: [var scaled] }
            ? new(scaled.Value, graph.Number(scaled.Coefficient))
            : new(power, graph.One);
    }

    /// <summary>The enclosures' widths at a few states, added up. The states are the same for every expression.</summary>
    private double Width(Expr value)
    {
        var symbols = value.Symbols();
        var tape = new Tape([value], symbols);
        _work += tape.Cost;
        return Enumerable.Range(1, StatesTried)
            .Sum(trial => tape.Enclose([.. symbols.Select(symbol => RangeIn(trial, symbol))]).Width);
    }

    private Interval RangeIn(int trial, Symbol symbol)
    {
        const double golden = 0.6180339887498949;
        var turn = trial * Math.Sqrt(2 + symbol.Index + (golden * (int)symbol.Role)) * golden;
        return IsWideSymbol(symbol) ? rangeOf(symbol) : rangeOf(symbol).At(turn - Math.Floor(turn));
    }

    /// <summary>A product of wide factors, times something that holds none.</summary>
    private readonly record struct Part(Expr Monomial, Expr Coefficient);
}
