namespace SafeCodegen.Compiler.Algebra;

/// <summary>
/// Decides "identically zero" with no threshold, in time linear in the graph. It knows every identity of + − × ÷ and
/// whole powers, and sin² + cos² = 1. It does not know others, such as sin 2x = 2 sin x cos x, and calls such an
/// expression not zero.
/// </summary>
public sealed class ExactZero
{
    private readonly IReadOnlyList<ResidueField> _fields = ResidueField.CreateIndependent();

    public bool Holds(Expr expression) =>
        expression is Number ? expression.IsZero : _fields.All(field => field.Of(expression) == 0);
}
