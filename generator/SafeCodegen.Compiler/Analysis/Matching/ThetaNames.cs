using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Names the derived elements of θ after what they are: k/m is <c>k_per_m</c>, and 9.81/l is <c>inverse_l_scaled</c>.
/// </summary>
internal sealed class ThetaNames(IEnumerable<string> taken)
{
    private const int LongestName = 60;

    private readonly HashSet<string> _taken = [.. taken];

    public string For(Expr definition)
    {
        if (definition is Symbol symbol) return symbol.Name;
        var words = Separation.Terms(definition).ToList() is [var (scale, shape)] && OfPowers(shape) is { } powers
            ? powers + (scale == definition.Graph.One ? "" : "_scaled")
            : "of_" + string.Join("_", definition.Symbols().Select(unknown => unknown.Name));
        var stem = words.Length > LongestName ? "theta" : words;
        var name = stem;
        for (var number = 2; !_taken.Add(name); number++) name = $"{stem}_{number}";
        return name;
    }

    private static string? OfPowers(Expr shape)
    {
        var factors = shape is Product product ? product.Factors : [new(shape, 1)];
        if (!factors.All(factor => factor is { Base: Symbol, Exponent.IsInteger: true })) return null;
        var (above, below) = (Words(1), Words(-1));
        return below.Length == 0 ? above : above.Length == 0 ? "inverse_" + below : $"{above}_per_{below}";

        string Words(int sign) => string.Join("_", factors.Where(factor => factor.Exponent.Sign == sign)
            .Select(factor => ((Symbol)factor.Base).Name + Suffix(factor.Exponent.Abs())));

        static string Suffix(Rational power) => power.IsOne ? "" : power == 2 ? "_squared" : $"_to_{power}";
    }
}
