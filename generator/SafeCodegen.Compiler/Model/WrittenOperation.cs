using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Model;

/// <summary>
/// An operation that can leave its domain or is not smooth, with its place, which simplification would lose.
/// </summary>
/// <param name="Argument">
/// What decides: the divisor, the radicand, or for a kink or jump the expression that is 0 there.
/// </param>
/// <param name="Conditions">The tests of the <c>if</c>s around it, which limit where it is evaluated.</param>
public sealed record WrittenOperation(
    OperationKind Kind,
    Expr Argument,
    IReadOnlyList<BranchCondition> Conditions,
    SourceSpan Span)
{
    /// <summary>Whether some arguments are not allowed. A kink or a jump takes any.</summary>
    public bool HasDomain => Kind is not (OperationKind.Kink or OperationKind.Jump);

    /// <summary>The same operation with its argument and its conditions rewritten.</summary>
    internal WrittenOperation Map(Func<Expr, Expr> rewrite) => this with
    {
        Argument = rewrite(Argument),
        Conditions = [.. Conditions.Select(condition => condition with { Test = rewrite(condition.Test) })],
    };
}

/// <summary>The branch is taken where "test &gt; 0" (or "test = 0", for an equality) is <paramref name="Holds"/>.</summary>
public sealed record BranchCondition(Expr Test, bool IsEquality, bool Holds);

public enum OperationKind
{
    /// <summary>
    /// Needs an argument that is not 0: a divisor, the base of a negative power, the cosine under <c>tan</c>.
    /// </summary>
    Division,

    /// <summary>
    /// Needs an argument of at least 0: <c>sqrt</c>, the base of a power that is not whole, 1 − a² for <c>asin</c> and
    /// <c>acos</c>.
    /// </summary>
    Root,

    /// <summary>Needs a positive argument.</summary>
    Logarithm,

    /// <summary><c>abs</c>, <c>min</c>, <c>max</c>.</summary>
    Kink,

    /// <summary><c>sign</c> and <c>if</c>, whose value may jump.</summary>
    Jump,
}
