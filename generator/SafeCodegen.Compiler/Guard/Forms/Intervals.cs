using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Guard;

/// <summary>Short names for operations on intervals. Each number is NaN where an end is not known.</summary>
internal static class Intervals
{
    public static Op Middle(Op range) => range.Low.Kind == OpKind.Constant && range.High.Kind == OpKind.Constant
        ? 0.5 * (range.Low + range.High)
        : Op.Call(Scalar.Number, Intrinsic.Middle, range);

    /// <summary>The furthest that an end is from <see cref="Middle"/>, but for one rounding.</summary>
    public static Op Radius(Op range) => Op.Greater(range.High - Middle(range), Middle(range) - range.Low);

    public static Op Magnitude(Op range) => Op.Abs(Middle(range)) + Radius(range);

    public static Op Symmetric(Op radius) => IntervalLowering.Between(-radius, radius);

    public static Op Of(ValueRange range) => IntervalLowering.Between(range.Low, range.High);

    public static Op Intersect(Op a, Op b) => Op.Call(Intrinsic.Intersect, a, b);

    public static Op Hull(Op a, Op b) => Op.Call(Intrinsic.Hull, a, b);

    /// <summary>False where an end is not known.</summary>
    public static Op Meet(Op a, Op b) => (a.Low <= b.High) & (b.Low <= a.High);

    /// <summary>False where an end is not known.</summary>
    public static Op IsFilled(Op range) => range.Low <= range.High;
}
