namespace SafeCodegen.Compiler.Algebra;

/// <summary>What a <see cref="Call"/> computes. Roots, and so <c>hypot</c>, are <see cref="Product"/>s.</summary>
public enum Function
{
    Pi,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,

    /// <summary>(y, x).</summary>
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,

    /// <summary>Of two.</summary>
    Min,

    /// <summary>Of two.</summary>
    Max,

    /// <summary>(base, exponent), where the exponent is not a fraction.</summary>
    Power,

    /// <summary>
    /// (test, a, b): a where test &gt; 0, else b. The other inequalities negate the test or swap the branches.
    /// </summary>
    IfPositive,

    /// <summary>(test, a, b): a where test = 0, else b.</summary>
    IfZero,
}
