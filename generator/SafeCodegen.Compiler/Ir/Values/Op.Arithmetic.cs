namespace SafeCodegen.Compiler.Ir;

// Folding: constants, zeros, ones and signs go as operations are built, so a law can be stated in general and come out
// specialised. That may round differently from what was written, so it never touches an interval.
internal sealed partial class Op
{
    public static Op Infinity { get; } = Limit.Infinity;

    private bool IsNumber => Kind == OpKind.Constant && Type == Scalar.Number;

    /// <summary>Whether it is an absolute value, a square, or a sum of them.</summary>
    private bool IsNeverNegative => Type == Scalar.Number && Kind switch
    {
        OpKind.Call => Intrinsic == Intrinsic.Abs,
        OpKind.Multiply => Operands[0].Equals(Operands[1]),
        OpKind.Add => Operands[0].IsNeverNegative && Operands[1].IsNeverNegative,
        _ => false,
    };

    /// <summary>What this is the negative of, where its sign is plain to see.</summary>
    private Op? Opposite => Kind == OpKind.Negate ? Operands[0] : IsNumber && Value < 0 ? -Value : (Op?)null;

    public static Op operator -(Op a) =>
        a.IsNumber ? -a.Value : a.Opposite ?? new(OpKind.Negate, a.Type, [a]);

    public static Op operator +(Op a, Op b) => (a, b) switch
    {
        _ when !AreNumbers(a, b) => AsWritten(OpKind.Add, a, b),
        _ when a.IsNumber && b.IsNumber => a.Value + b.Value,
        _ when a.Is(0) => b,
        _ when b.Is(0) => a,
        ({ Opposite: { } first }, { Opposite: { } second }) => -(first + second),
        (_, { Opposite: { } second }) => AsWritten(OpKind.Subtract, a, second),
        ({ Opposite: { } first }, _) => AsWritten(OpKind.Subtract, b, first),
        _ => AsWritten(OpKind.Add, a, b),
    };

    public static Op operator -(Op a, Op b) => AreNumbers(a, b) ? a + -b : AsWritten(OpKind.Subtract, a, b);

    public static Op operator *(Op a, Op b) => (a, b) switch
    {
        _ when !AreNumbers(a, b) => AsWritten(OpKind.Multiply, a, b),
        _ when a.IsNumber && b.IsNumber => a.Value * b.Value,
        _ when b.IsNumber => b * a,
        _ when a.Is(0) => a,
        _ when a.Is(1) => b,
        ({ Opposite: { } first }, _) => -(first * b),
        (_, { Opposite: { } second }) => -(a * second),
        ({ IsNumber: true }, { Kind: OpKind.Multiply, Operands: [{ IsNumber: true } scale, var rest] }) => a * scale * rest,
        _ => AsWritten(OpKind.Multiply, a, b),
    };

    /// <summary>Multiplies by the reciprocal, which others can share. One that nobody shares is printed as a division.</summary>
    public static Op operator /(Op a, Op b) =>
        !AreNumbers(a, b) ? AsWritten(OpKind.Divide, a, b)
        : b.IsNumber ? a * (1 / b.Value)
        : a * AsWritten(OpKind.Divide, 1, b);

    /// <summary>Exactly this sum, difference, product or quotient. An interval may meet a number, which stays one.</summary>
    public static Op AsWritten(OpKind kind, Op a, Op b)
    {
        if (a.Type == Scalar.Index || b.Type == Scalar.Index) return OfIndices(kind, a.As(Scalar.Index), b.As(Scalar.Index));
        return new(kind, AreNumbers(a, b) ? Scalar.Number : Scalar.Interval, [a, b]);
    }

    /// <summary>A function that gives an interval where an argument is one, and otherwise a number.</summary>
    public static Op Call(Intrinsic function, params Op[] arguments) =>
        Call(arguments.Any(argument => argument.Type == Scalar.Interval) ? Scalar.Interval : Scalar.Number, function, arguments);

    public static Op Call(Scalar result, Intrinsic function, params Op[] arguments) =>
        new(OpKind.Call, result, arguments, intrinsic: function);

    public static Op Sqrt(Op a) => a.IsNumber ? Math.Sqrt(a.Value) : Call(Intrinsic.Sqrt, a);

    public static Op Abs(Op a) => a.IsNumber ? Math.Abs(a.Value) : a.IsNeverNegative ? a : Call(Intrinsic.Abs, a);

    /// <summary>The quick minimum. It gives <paramref name="b"/> where either is NaN.</summary>
    public static Op Lesser(Op a, Op b)
    {
        if (a.IsNumber && b.IsNumber) return Math.Min(a.Value, b.Value);
        if (a.Equals(b)) return a;

        // The two sides of a symmetric range: min(s + c, c − s) is exactly c − |s|.
        if (b is { Kind: OpKind.Subtract, Operands: [{ IsNumber: true } half, var offset] } && a.Equals(offset + half))
            return half - Abs(offset);
        return Call(Intrinsic.Lesser, a, b);
    }

    /// <summary>The quick maximum. It gives <paramref name="b"/> where either is NaN.</summary>
    public static Op Greater(Op a, Op b) =>
        a.IsNumber && b.IsNumber ? Math.Max(a.Value, b.Value) : a.Equals(b) ? a : Call(Intrinsic.Greater, a, b);

    /// <summary>It may drop a NaN. A bound may be infinite.</summary>
    public static Op Clamp(Op value, Op low, Op high) => (low.Equals(-Infinity), high.Equals(Infinity)) switch
    {
        _ when low.Equals(high) => low,
        (true, true) => value,
        (true, false) => Lesser(value, high),
        (false, true) => Greater(value, low),
        _ => Call(Intrinsic.Clamp, value, low, high),
    };

    /// <summary>A number that may be infinite or NaN, which no <see cref="OpKind.Constant"/> may be.</summary>
    public static Op Bound(double value) =>
        double.IsNaN(value) ? Limit.NotANumber : double.IsInfinity(value) ? Math.Sign(value) * Infinity : (Op)value;

    public static Op Sum(IEnumerable<Op> terms) => Reduce([.. terms.Where(term => !term.Is(0)).DefaultIfEmpty(0)], (a, b) => a + b);

    public static Op Dot(IEnumerable<Op> left, IEnumerable<Op> right) => Sum(left.Zip(right, (a, b) => a * b));

    /// <summary>Σ coefficient·value, multiplying once for all values whose coefficients differ only in sign.</summary>
    public static Op Dot(IEnumerable<double> coefficients, IEnumerable<Op> values)
    {
        var terms = coefficients.Zip(values, (coefficient, value) => (coefficient, value)).Where(term => term.coefficient != 0);
        return Sum(terms.GroupBy(term => Math.Abs(term.coefficient)).Select(group =>
        {
            var shared = group.First().coefficient;
            return shared * Sum(group.Select(term => term.coefficient == shared ? term.value : -term.value));
        }));
    }

    /// <summary>Joins as a balanced tree, which is shallow to print and lets the processor overlap the work.</summary>
    public static Op Reduce(IReadOnlyList<Op> values, Func<Op, Op, Op> join)
    {
        return Over(0, values.Count);

        Op Over(int start, int count)
        {
            var firstHalf = count - (count / 2);
            return count == 1 ? values[start] : join(Over(start, firstHalf), Over(start + firstHalf, count / 2));
        }
    }

    private static bool AreNumbers(Op a, Op b) => a.Type == Scalar.Number && b.Type == Scalar.Number;
}
