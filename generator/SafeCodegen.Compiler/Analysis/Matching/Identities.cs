using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>
/// Questions about what an expression is, however it is arranged. Sample points only propose an answer, and exact
/// algebra confirms it.
/// </summary>
internal sealed class Identities(ExpressionGraph graph, ExactZero zero, CancellationToken cancellation)
{
    private readonly Dictionary<Expr, int> _roles = [];
    private readonly Dictionary<Expr, (double First, double Second)> _samples = [];

    /// <summary>Every loop of the matching comes by here, so this is where it can be cancelled.</summary>
    public bool IsZero(Expr value)
    {
        cancellation.ThrowIfCancellationRequested();
        return zero.Holds(value);
    }

    public bool Mentions(Expr value, params SymbolRole[] anyOf) =>
        anyOf.Any(role => (Roles(value) & (1 << (int)role)) != 0);

    /// <summary>The same value written without states and inputs, if it does not depend on them.</summary>
    public Expr? WithoutMotion(Expr value) => Without(value, symbol => symbol.Role != SymbolRole.Unknown);

    /// <summary>The same value written without some symbols, if it does not depend on them.</summary>
    public Expr? Without(Expr value, Func<Symbol, bool> isBarred)
    {
        var candidate = value.Substitute(node =>
            node is Symbol symbol && isBarred(symbol) ? graph.Number(Sample(symbol, 0)) : null);
        return candidate == value || IsZero(value - candidate) ? candidate : null;
    }

    /// <summary>The constant c for which a = c·b, where b is not zero.</summary>
    public Expr? Ratio(Expr a, Expr b)
    {
        var (left, right) = (Samples(a).First * Samples(b).Second, Samples(a).Second * Samples(b).First);
        if (Math.Abs(left - right) > 1e-6 * (1 + Math.Abs(left) + Math.Abs(right))) return null;
        if (IsZero(a)) return graph.Zero;
        return Without(a / b, _ => true) is { } ratio && ratio.Value.IsFinite() ? ratio : null;
    }

    /// <summary>The one constant c for which a = c·b in every element, where b is not all zeros.</summary>
    public Expr? Ratio(IReadOnlyList<Expr> a, IReadOnlyList<Expr> b)
    {
        if (a.Zip(b, (x, y) => IsZero(x) != IsZero(y)).Any(differs => differs)) return null;
        var lead = Enumerable.Range(0, b.Count).First(i => !IsZero(b[i]));
        return Ratio(a[lead], b[lead]) is { } ratio && a.Zip(b, (x, y) => x - (ratio * y)).All(IsZero) ? ratio : null;
    }

    /// <summary>The constants c for which the value is c·x.</summary>
    public IReadOnlyList<Expr>? LinearCoefficients(Expr value, IReadOnlyList<Symbol> states)
    {
        var coefficients = new List<Expr>();
        foreach (var state in states)
        {
            if (Ratio(graph.Derivative(value, state), graph.One) is not { } slope) return null;
            coefficients.Add(slope);
        }

        return IsZero(value - graph.Dot(coefficients, states)) ? coefficients : null;
    }

    private static Rational Sample(Symbol symbol, int point) =>
        new(5 + (((7 * symbol.Index) + (3 * (int)symbol.Role) + (11 * point)) % 23), 17 + (2 * point));

    private (double First, double Second) Samples(Expr value)
    {
        return _samples.TryGetValue(value, out var known) ? known : _samples[value] = (At(0), At(1));

        double At(int point) => value.Evaluate(symbol => Sample(symbol, point).ToDouble());
    }

    private int Roles(Expr value)
    {
        if (_roles.TryGetValue(value, out var roles)) return roles;
        foreach (var operand in value.Operands) roles |= Roles(operand);
        return _roles[value] = value is Symbol symbol ? 1 << (int)symbol.Role : roles;
    }
}
