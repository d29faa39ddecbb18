namespace SafeCodegen.Compiler.Algebra;

public static class Traversal
{
    /// <summary>Every node under the roots, once, operands first.</summary>
    public static IReadOnlyList<Expr> Nodes(IEnumerable<Expr> roots)
    {
        var seen = new HashSet<Expr>();
        var ordered = new List<Expr>();
        foreach (var root in roots) Visit(root);
        return ordered;

        void Visit(Expr node)
        {
            if (!seen.Add(node)) return;
            foreach (var operand in node.Operands) Visit(operand);
            ordered.Add(node);
        }
    }

    /// <summary>The symbols that appear, by role and index.</summary>
    public static IReadOnlyList<Symbol> Symbols(this Expr root) =>
        [.. Nodes([root]).OfType<Symbol>().OrderBy(symbol => (Expr)symbol, CanonicalOrder.Instance)];

    public static IReadOnlyList<Symbol> Symbols(this Expr root, SymbolRole role) =>
        [.. root.Symbols().Where(symbol => symbol.Role == role)];

    public static Expr Substitute(this Expr root, Expr part, Expr replacement) =>
        root.Substitute(node => node == part ? replacement : null);

    /// <summary>Replaces whole nodes, usually symbols, and simplifies again.</summary>
    public static Expr Substitute(this Expr root, Func<Expr, Expr?> replacement)
    {
        var rebuilt = new Dictionary<Expr, Expr>();
        return Rebuild(root);

        Expr Rebuild(Expr node) => rebuilt.TryGetValue(node, out var known) ? known : rebuilt[node] =
            replacement(node)
            ?? (node.Operands.All(operand => Rebuild(operand) == operand) ? node : root.Graph.Rebuild(node, Rebuild));
    }
}
