namespace SafeCodegen.Compiler.Ir;

// Truths and statuses.
internal sealed partial class Op
{
    public static Op True { get; } = new(OpKind.Constant, Scalar.Truth, [], value: 1);

    public static Op False { get; } = new(OpKind.Constant, Scalar.Truth, []);

    /// <summary>Of a constant status.</summary>
    public StatusFlags Flags => (StatusFlags)(int)Value;

    public static implicit operator Op(StatusFlags flags) => new(OpKind.Constant, Scalar.Status, [], value: (int)flags);

    public static Op operator <(Op a, Op b) => Compare(OpKind.Less, a, b);

    public static Op operator >(Op a, Op b) => b < a;

    public static Op operator <=(Op a, Op b) => Compare(OpKind.LessOrEqual, a, b);

    public static Op operator >=(Op a, Op b) => b <= a;

    public static Op operator &(Op a, Op b) =>
        a.Is(0) || b.Equals(True) ? a : b.Is(0) || a.Equals(True) ? b : new(OpKind.And, b.Type, [a, b]);

    public static Op operator |(Op a, Op b) =>
        b.Is(0) || a.Equals(True) ? a : a.Is(0) || b.Equals(True) ? b : new(OpKind.Or, a.Type, [a, b]);

    public static Op operator !(Op a) =>
        a.Equals(True) ? False : a.Equals(False) ? True : a.Kind == OpKind.Not ? a.Operands[0] : new(OpKind.Not, a.Type, [a]);

    public static Op Same(Op a, Op b) => Compare(OpKind.Equal, a, b);

    public static Op All(IEnumerable<Op> truths) => Reduce([.. truths.DefaultIfEmpty(True)], (a, b) => a & b);

    public static Op Any(IEnumerable<Op> truths) => Reduce([.. truths.DefaultIfEmpty(False)], (a, b) => a | b);

    public static Op Select(Op condition, Op then, Op otherwise)
    {
        var type = CommonType(then, otherwise);
        if (then.Equals(otherwise) || condition.Equals(True)) return then.As(type);
        if (condition.Equals(False)) return otherwise.As(type);
        return new(OpKind.Select, type, [condition, then.As(type), otherwise.As(type)]);
    }

    /// <summary>Whether a status has none of these flags.</summary>
    public Op Lacks(StatusFlags flags) => new(OpKind.Lacks, Scalar.Truth, [this, flags]);

    /// <summary>Whether a status has any of these flags.</summary>
    public Op Has(StatusFlags flags) => !Lacks(flags);

    public Op Without(StatusFlags flags) => this & !(Op)flags;

    private static Op Compare(OpKind kind, Op a, Op b)
    {
        var type = CommonType(a, b);
        if (type == Scalar.Interval) throw new InvalidOperationException("Intervals have no order. Compare their ends.");

        // Compilers warn of a variable that is compared with itself. A number might be NaN, but an index cannot.
        if (type == Scalar.Index && a.Equals(b)) return kind == OpKind.Less ? False : True;
        if (a.Kind != OpKind.Constant || b.Kind != OpKind.Constant) return new(kind, Scalar.Truth, [a.As(type), b.As(type)]);
        var holds = kind == OpKind.Less ? a.Value < b.Value : kind == OpKind.LessOrEqual ? a.Value <= b.Value : a.Value == b.Value;
        return holds ? True : False;
    }
}
