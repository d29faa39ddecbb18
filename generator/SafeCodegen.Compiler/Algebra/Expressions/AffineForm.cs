namespace SafeCodegen.Compiler.Algebra;

/// <summary>An expression as offset + Σ slope·variable, where neither offset nor slopes hold a variable.</summary>
/// <param name="Slopes">One that is identically zero is written as 0.</param>
internal sealed record AffineForm(Expr Offset, IReadOnlyList<Expr> Slopes)
{
    /// <summary>Null where the value is not affine in the variables.</summary>
    public static AffineForm? Of(Expr value, IReadOnlyList<Symbol> variables, ExactZero zero)
    {
        var graph = value.Graph;
        var present = new HashSet<Expr>(value.Symbols().Intersect(variables));
        var offset = AtOrigin(value);
        var slopes = variables
            .Select(variable => present.Contains(variable) ? AtOrigin(graph.Derivative(value, variable)) : graph.Zero)
            .Select(slope => zero.Holds(slope) ? graph.Zero : slope)
            .ToList();

        // The slopes alone would miss sign(u).
        return zero.Holds(value - offset - graph.Dot(slopes, variables)) ? new(offset, slopes) : null;

        Expr AtOrigin(Expr part) =>
            present.Count == 0 ? part : part.Substitute(node => present.Contains(node) ? graph.Zero : null);
    }
}
