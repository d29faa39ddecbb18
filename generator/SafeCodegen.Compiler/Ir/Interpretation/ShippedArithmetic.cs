using SafeCodegen.Compiler.Algebra;
using Range = SafeCodegen.Compiler.RuntimeCopy.Interval;
using StepMath = SafeCodegen.Compiler.RuntimeCopy.StepMath;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Computes what the emitted C# does, with the runtime's own source. A value that is no interval has equal ends.
/// </summary>
internal sealed class ShippedArithmetic : Arithmetic
{
    public static double ValueOf(Limit limit) => limit switch
    {
        Limit.Infinity => double.PositiveInfinity,
        Limit.NotANumber => double.NaN,
        Limit.Largest => StepMath.Largest,
        Limit.Epsilon => StepMath.Epsilon,
        Limit.Smallest => 2.2250738585072014e-308,
        Limit.Tiny => StepMath.Tiny,
        Limit.NegligibleExponent => StepMath.NegligibleExponent,
        Limit.MostCancellation => 1e6,
        _ => throw new InvalidOperationException($"The limit {limit} has no value."),
    };

    /// <summary>A function of the runtime's intervals. It reads a number from the lower end.</summary>
    public static Interval Enclose(Intrinsic function, Interval a, Interval b, Interval c) =>
        Ends(OfRanges(function, AsRange(a), AsRange(b), AsRange(c)));

    public override Interval Stored(double number) => number;

    public override Interval Apply(Op op, Interval a, Interval b, Interval c) => op.Kind switch
    {
        OpKind.Constant => op.Value,
        OpKind.Limit => ValueOf(op.Limit),
        OpKind.Select => a.Low != 0 ? b : c,
        OpKind.Negate => -a,
        OpKind.Pair => new(a.Low, b.Low),
        OpKind.Low or OpKind.ToNumber => a.Low,
        OpKind.High => a.High,
        OpKind.Call when op.Type == Scalar.Interval => Enclose(op.Intrinsic, a, b, c),
        OpKind.Call when op.Intrinsic == Intrinsic.Middle => Range.Middle(AsRange(a)),
        OpKind.Call => OfNumbers(op.Intrinsic, a.Low, b.Low, c.Low),
        _ when op.Type == Scalar.Interval => Ends(OfRanges(op, AsRange(a), AsRange(b))),
        _ => OfNumbers(op, a.Low, b.Low),
    };

    private static Range AsRange(Interval value) => new(value.Low, value.High);

    private static Interval Ends(Range range) => new(range.Low, range.High);

    private static double OfNumbers(Op op, double a, double b) => op.Kind switch
    {
        OpKind.Add => a + b,
        OpKind.Subtract => a - b,
        OpKind.Multiply => a * b,
        OpKind.Divide => op.Type == Scalar.Index ? Math.Truncate(a / b) : a / b,
        OpKind.Less => a < b ? 1 : 0,
        OpKind.LessOrEqual => a <= b ? 1 : 0,
        OpKind.Equal => a == b ? 1 : 0,
        OpKind.And => (int)a & (int)b,
        OpKind.Or => (int)a | (int)b,
        OpKind.Not => op.Type == Scalar.Truth ? 1 - a : ~(int)a,
        OpKind.Lacks => ((int)a & (int)b) == 0 ? 1 : 0,
        _ => throw new InvalidOperationException($"{op.Kind} cannot be run. Run a routine before it is put in lanes."),
    };

    private static Range OfRanges(Op op, Range a, Range b) => (op.Kind, op.Operands[0].Type, op.Operands[1].Type) switch
    {
        (OpKind.Add, Scalar.Number, _) => a.Low + b,
        (OpKind.Add, _, Scalar.Number) => a + b.Low,
        (OpKind.Add, _, _) => a + b,
        (OpKind.Subtract, Scalar.Number, _) => a.Low - b,
        (OpKind.Subtract, _, Scalar.Number) => a - b.Low,
        (OpKind.Subtract, _, _) => a - b,
        (OpKind.Multiply, Scalar.Number, _) => a.Low * b,
        (OpKind.Multiply, _, Scalar.Number) => a * b.Low,
        (OpKind.Multiply, _, _) => a * b,
        (OpKind.Divide, Scalar.Number, _) => a.Low / b,
        (OpKind.Divide, _, Scalar.Number) => a / b.Low,
        (OpKind.Divide, _, _) => a / b,
        _ => throw new InvalidOperationException($"{op.Kind} does not apply to intervals."),
    };

    private static double OfNumbers(Intrinsic function, double a, double b, double c) => function switch
    {
        Intrinsic.Sqrt => StepMath.Sqrt(a),
        Intrinsic.Exp => StepMath.Exp(a),
        Intrinsic.Log => StepMath.Log(a),
        Intrinsic.Log10 => StepMath.Log10(a),
        Intrinsic.Sin => StepMath.Sin(a),
        Intrinsic.Cos => StepMath.Cos(a),
        Intrinsic.Tan => StepMath.Tan(a),
        Intrinsic.Asin => StepMath.Asin(a),
        Intrinsic.Acos => StepMath.Acos(a),
        Intrinsic.Atan => StepMath.Atan(a),
        Intrinsic.Sinh => StepMath.Sinh(a),
        Intrinsic.Cosh => StepMath.Cosh(a),
        Intrinsic.Tanh => StepMath.Tanh(a),
        Intrinsic.Abs => StepMath.Abs(a),
        Intrinsic.Sign => StepMath.Sign(a),
        Intrinsic.ZeroIfFinite => StepMath.ZeroIfFinite(a),
        Intrinsic.Weight => StepMath.Weight(a),
        Intrinsic.LogOfSum => StepMath.LogOfSum(a),
        Intrinsic.Pow => StepMath.Pow(a, b),
        Intrinsic.Atan2 => StepMath.Atan2(a, b),
        Intrinsic.Min => StepMath.Min(a, b),
        Intrinsic.Max => StepMath.Max(a, b),
        Intrinsic.Lesser => StepMath.Lesser(a, b),
        Intrinsic.Greater => StepMath.Greater(a, b),
        Intrinsic.IfPositive => StepMath.IfPositive(a, b, c),
        Intrinsic.IfZero => StepMath.IfZero(a, b, c),
        Intrinsic.Clamp => StepMath.Clamp(a, b, c),
        _ => throw new InvalidOperationException($"{function} does not apply to numbers."),
    };

    private static Range OfRanges(Intrinsic function, Range a, Range b, Range c) => function switch
    {
        Intrinsic.Sqrt => Range.Sqrt(a),
        Intrinsic.Exp => Range.Exp(a),
        Intrinsic.Log => Range.Log(a),
        Intrinsic.Log10 => Range.Log10(a),
        Intrinsic.Sin => Range.Sin(a),
        Intrinsic.Cos => Range.Cos(a),
        Intrinsic.Tan => Range.Tan(a),
        Intrinsic.Asin => Range.Asin(a),
        Intrinsic.Acos => Range.Acos(a),
        Intrinsic.Atan => Range.Atan(a),
        Intrinsic.Sinh => Range.Sinh(a),
        Intrinsic.Cosh => Range.Cosh(a),
        Intrinsic.Tanh => Range.Tanh(a),
        Intrinsic.Abs => Range.Abs(a),
        Intrinsic.Sign => Range.Sign(a),
        Intrinsic.Square => Range.Square(a),
        Intrinsic.Reciprocal => Range.Reciprocal(a),
        Intrinsic.Pow => Range.Pow(a, b),
        Intrinsic.Atan2 => Range.Atan2(a, b),
        Intrinsic.Min => Range.Min(a, b),
        Intrinsic.Max => Range.Max(a, b),
        Intrinsic.Hull => Range.Hull(a, b),
        Intrinsic.Intersect => Range.Intersect(a, b),
        Intrinsic.IfPositive => Range.IfPositive(a, b, c),
        Intrinsic.IfZero => Range.IfZero(a, b, c),
        Intrinsic.Near => Range.Near(a.Low),
        Intrinsic.Between => Range.Between(a.Low, b.Low),
        Intrinsic.Wave => Range.Wave(a, b.Low, c.Low),
        Intrinsic.Sweep => Range.Sweep(a, b.Low, c),
        _ => throw new InvalidOperationException($"{function} does not apply to intervals."),
    };
}
