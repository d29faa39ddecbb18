namespace SafeCodegen.Compiler.Ir;

internal enum OpKind
{
    /// <summary>A number, an index, a truth (0 or 1) or a status.</summary>
    Constant,

    /// <summary>One of the program's named constants.</summary>
    Named,

    /// <summary>A <see cref="Ir.Limit"/>.</summary>
    Limit,

    /// <summary>A scalar variable, or a field of a struct.</summary>
    Read,

    /// <summary>An element of an array. The operand is its index.</summary>
    Element,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>An <see cref="Ir.Intrinsic"/>.</summary>
    Call,
    Less,
    LessOrEqual,
    Equal,

    /// <summary>Of truths, or of the flags of statuses; as are <see cref="Or"/> and <see cref="Not"/>.</summary>
    And,
    Or,
    Not,

    /// <summary>(condition, then, otherwise).</summary>
    Select,

    /// <summary>Whether two statuses have no flag in common.</summary>
    Lacks,

    /// <summary>An index as a number.</summary>
    ToNumber,

    /// <summary>The interval between two numbers.</summary>
    Pair,

    /// <summary>An interval's lower end.</summary>
    Low,
    High,

    /// <summary>Only after <see cref="Lanes"/>: the same value in every lane.</summary>
    Widen,

    /// <summary>Only after <see cref="Lanes"/>: a function of <c>StepMath</c> that makes one value of all lanes.</summary>
    Across,
}
