namespace SafeCodegen.Compiler.Ir;

// Building folds constants, zeros, ones and signs, so the laws can be stated in general and come out specialised.
internal sealed partial class Op
{
    public static Op Infinity { get; } = Read("double.PositiveInfinity", Varies.Never);

    private bool IsNumber => Kind == OpKind.Constant;

    /// <summary>What this is the negative of, where its sign is plain to see.</summary>
    private Op? Opposite => Kind == OpKind.Negate ? Operands[0] : IsNumber && Value < 0 ? -Value : (Op?)null;

    public static Op operator -(Op a) => a.IsNumber ? -a.Value : a.Opposite ?? new(OpKind.Negate, [a]);

    public static Op operator +(Op a, Op b) => (a, b) switch
    {
        _ when a.IsNumber && b.IsNumber => a.Value + b.Value,
        _ when a.Is(0) => b,
        _ when b.Is(0) => a,
        ({ Opposite: { } first }, { Opposite: { } second }) => -(first + second),
        (_, { Opposite: { } second }) => new(OpKind.Subtract, [a, second]),
        ({ Opposite: { } first }, _) => new(OpKind.Subtract, [b, first]),
        _ => new(OpKind.Add, [a, b]),
    };

    public static Op operator -(Op a, Op b) => a + -b;

    public static Op operator *(Op a, Op b) => (a, b) switch
    {
        _ when a.IsNumber && b.IsNumber => a.Value * b.Value,
        _ when b.IsNumber => b * a,
        _ when a.Is(0) => a,
        _ when a.Is(1) => b,
        ({ Opposite: { } first }, _) => -(first * b),
        (_, { Opposite: { } second }) => -(a * second),
        ({ IsNumber: true }, { Kind: OpKind.Multiply, Operands: [{ IsNumber: true } scale, var rest] }) => a * scale * rest,
        _ => new(OpKind.Multiply, [a, b]),
    };

    /// <summary>Multiplies by the reciprocal, which others can share. One that nobody shares is printed as a division.</summary>
    public static Op operator /(Op a, Op b) => b.IsNumber ? a * (1 / b.Value) : a * new Op(OpKind.Divide, [1, b]);

    public static Op operator <(Op a, Op b) => new(OpKind.Less, [a, b]);

    public static Op operator >(Op a, Op b) => b < a;

    public static Op operator <=(Op a, Op b) => new(OpKind.LessOrEqual, [a, b]);

    public static Op operator >=(Op a, Op b) => b <= a;

    public static Op operator &(Op a, Op b) => new(OpKind.And, [a, b]);

    public static Op operator |(Op a, Op b) => new(OpKind.Or, [a, b]);

    public static Op operator !(Op a) => a.Kind == OpKind.Not ? a.Operands[0] : new(OpKind.Not, [a]);

    public static Op Same(Op a, Op b) => new(OpKind.Equal, [a, b]);

    public static Op Select(Op condition, Op then, Op otherwise) => then.Equals(otherwise) ? then : new(OpKind.Select, [condition, then, otherwise]);

    public static Op Call(string method, params Op[] arguments) => new(OpKind.Call, arguments, method, varies: Varies.ByStep);

    public static Op Sqrt(Op a) => a.IsNumber ? Math.Sqrt(a.Value) : Call("Sqrt", a);

    /// <summary>The quick minimum, which may drop a NaN.</summary>
    public static Op Lesser(Op a, Op b)
    {
        if (a.IsNumber && b.IsNumber) return Math.Min(a.Value, b.Value);
        if (a.Equals(b)) return a;

        // The two sides of a symmetric range: min(s + c, c − s) is exactly c − |s|.
        return b is { Kind: OpKind.Subtract, Operands: [{ IsNumber: true } half, var offset] }
            && a.Equals(offset + half) ? half - Call("Abs", offset) : Call("Lesser", a, b);
    }

    /// <summary>The quick maximum, which may drop a NaN.</summary>
    public static Op Greater(Op a, Op b) => a.IsNumber && b.IsNumber ? Math.Max(a.Value, b.Value) : a.Equals(b) ? a : Call("Greater", a, b);

    public static Op Clamp(Op value, Op low, Op high) => low.Equals(high) ? low : Call("Clamp", value, low, high);

    public static Op Sum(IEnumerable<Op> terms) => Reduce([.. terms.Where(term => !term.Is(0)).DefaultIfEmpty(0)], (a, b) => a + b);

    public static Op Dot(IEnumerable<Op> left, IEnumerable<Op> right) => Sum(left.Zip(right, (a, b) => a * b));

    /// <summary>Σ coefficient·value, multiplying once for all values whose coefficients differ only in sign.</summary>
    public static Op Dot(IEnumerable<double> coefficients, IEnumerable<Op> values) =>
        Sum(coefficients.Zip(values, (coefficient, value) => (coefficient, value))
            .Where(term => term.coefficient != 0)
            .GroupBy(term => Math.Abs(term.coefficient))
            .Select(group => group.First().coefficient * Sum(group.Select(term => term.coefficient == group.First().coefficient ? term.value : -term.value))));

    /// <summary>Joins as a balanced tree, which is shallow to print and lets the processor overlap the work.</summary>
    public static Op Reduce(IReadOnlyList<Op> values, Func<Op, Op, Op> join)
    {
        return Over(0, values.Count);

        Op Over(int start, int count) => count == 1 ? values[start] : join(Over(start, count - (count / 2)), Over(start + count - (count / 2), count / 2));
    }
}
