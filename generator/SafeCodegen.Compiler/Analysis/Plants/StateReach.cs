using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

internal static class StateReach
{
    /// <summary>The states to which a path through the equations leads from a symbol of this role, the nearest first.</summary>
    public static List<StateSpec> From(Spec spec, SymbolRole role)
    {
        var causes = spec.Plant.Derivatives.Select(rate => spec.Plant.Settle(rate).Symbols()).ToList();
        var reached = spec.States.Where((_, i) => causes[i].Any(symbol => symbol.Role == role)).ToList();
        for (var next = 0; next < reached.Count; next++)
        {
            var cause = reached[next].Symbol;
            reached.AddRange([.. spec.States.Where((state, i) => causes[i].Contains(cause) && !reached.Contains(state))]);
        }

        return reached;
    }
}
