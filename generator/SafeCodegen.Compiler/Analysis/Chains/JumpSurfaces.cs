using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Where expressions may jump, whether or not that is inside the state ranges.</summary>
public static class JumpSurfaces
{
    /// <summary>f is continuous along a path on which none of these is 0. Empty for most plants.</summary>
    public static IReadOnlyList<Expr> OfPlant(Spec spec) => Of(EntriesOf(spec), new(spec, null));

    /// <summary>The parameters that can make f jump between two samples, where no moving surface shows it.</summary>
    internal static IReadOnlyList<Symbol> SwitchesOfPlant(Spec spec)
    {
        var standing = Of(EntriesOf(spec), new(spec, null), acrossSamples: true).Except(OfPlant(spec));
        return [.. standing.SelectMany(surface => surface.Symbols(SymbolRole.Parameter)).Distinct()];
    }

    /// <param name="acrossSamples">Whether a parameter with no rate moves too, as the app may set it.</param>
    internal static IReadOnlyList<Expr> Of(IReadOnlyList<Expr> roots, Domain domain, bool acrossSamples = false)
    {
        var rates = domain.Spec.RatesWith(domain.Table);
        var calls = Traversal.Nodes(roots).OfType<Call>().ToList();
        var switches = roots.Distinct().SelectMany(root => Continuity.Switches(root, Moves))
            .Select(call => call.Operands[0]);
        return [.. switches.Concat(calls.SelectMany(Singularities).Where(Moves)).Distinct()
            .Where(surface => Tape.Enclose(surface, domain.RangeAtAnyState).Contains(0))];

        bool Moves(Expr value) => value.Symbols().Any(symbol =>
            symbol.Role is SymbolRole.State or SymbolRole.Disturbance
            || rates.ContainsKey(symbol)
            || domain.Spec.DriftOf(symbol, domain.Table) > 0
            || (acrossSamples && symbol.Role == SymbolRole.Parameter));
    }

    private static Expr[] EntriesOf(Spec spec) =>
        [.. spec.Plant.Drift, .. spec.Plant.InputMatrix.SelectMany(row => row)];

    /// <summary>
    /// A pole shows in an enclosure, unless a bounded function hides it: atan(tan(x)) and tanh(1/x) jump.
    /// </summary>
    private static IEnumerable<Expr> Singularities(Call call)
    {
        var graph = call.Graph;
        if (call is { Function: Function.Tan, Operands: [var angle] }) yield return graph.Call(Function.Cos, angle);
        if (call is { Function: Function.Atan2, Operands: [var y, var x] })
            yield return graph.Call(Function.Abs, y) + graph.Call(Function.Max, x, graph.Zero);
        if (call.Function is Function.Abs or Function.IfPositive or Function.IfZero) yield break;

        var divisors = Traversal.Nodes(call.Operands).OfType<Product>().SelectMany(product => product.Factors)
            .Where(factor => factor.Exponent.Sign < 0);
        foreach (var divisor in divisors) yield return divisor.Base;
    }
}
