namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// What an <see cref="OpKind.Call"/> or an <see cref="OpKind.Across"/> computes. Each is named as in the runtime's
/// <c>StepMath</c>, or in its <c>Interval</c> where an operand or the result is one.
/// </summary>
internal enum Intrinsic
{
    /// <summary>The operation is of another kind.</summary>
    None,

    // Of numbers or of intervals, as in a spec.
    Sqrt,
    Exp,
    Log,
    Log10,
    Pow,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Min,
    Max,
    IfPositive,
    IfZero,

    // Of numbers only.
    Lesser,
    Greater,
    Clamp,

    /// <summary>0 for a finite number, and otherwise NaN.</summary>
    ZeroIfFinite,

    /// <summary>A softmin's weight: the exponential of a number that is at most 0.</summary>
    Weight,

    /// <summary>The logarithm of a sum of weights.</summary>
    LogOfSum,

    /// <summary>The interval of all that rounds to a number.</summary>
    Near,

    /// <summary>The interval between two numbers that may have been rounded.</summary>
    Between,

    // Of intervals only.
    Square,
    Reciprocal,
    Hull,
    Intersect,

    /// <summary>A number inside an interval.</summary>
    Middle,

    /// <summary>(angle, value, other): a sine or a cosine, from the two at the angle's middle.</summary>
    Wave,

    /// <summary>(start, duration, rate): start + [0, duration]·rate.</summary>
    Sweep,

    // Across lanes.
    Any,
    SumOfLanes,
    LeastOfLanes,
}
