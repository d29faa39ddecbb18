namespace SafeCodegen.Compiler.Ir;

// Indices and intervals, and the ways between them and numbers.
internal sealed partial class Op
{
    public Op Low => End(OpKind.Low, 0);

    public Op High => End(OpKind.High, 1);

    public static Op Index(int value) => new(OpKind.Constant, Scalar.Index, [], value: value);

    /// <summary>The ends are taken as they are, with no rounding.</summary>
    public static Op Interval(Op low, Op high) => new(OpKind.Pair, Scalar.Interval, [low, high]);

    /// <summary>0, false, no flags, or the interval that holds only 0.</summary>
    public static Op Zero(Scalar type) => type == Scalar.Interval ? Interval(0, 0) : new(OpKind.Constant, type, []);

    /// <summary>A whole constant as an index, an index as a number, or a number as an interval.</summary>
    public Op As(Scalar type) => (Type, type) switch
    {
        _ when Type == type => this,
        (Scalar.Number, Scalar.Index) when IsNumber && Value == Math.Floor(Value) => Index((int)Value),
        (Scalar.Index, Scalar.Number) => Kind == OpKind.Constant ? Value : new Op(OpKind.ToNumber, type, [this]),
        (Scalar.Number, Scalar.Interval) => Interval(this, this),
        _ => throw new InvalidOperationException($"A value of type {Type} stands where one of type {type} is needed."),
    };

    private static Scalar CommonType(Op a, Op b) => a.Type == Scalar.Number ? b.Type : a.Type;

    private static Op OfIndices(OpKind kind, Op a, Op b) => kind switch
    {
        _ when a.Kind == OpKind.Constant && b.Kind == OpKind.Constant => Index((int)(kind switch
        {
            OpKind.Add => a.Value + b.Value,
            OpKind.Subtract => a.Value - b.Value,
            OpKind.Multiply => a.Value * b.Value,
            _ => a.Value / b.Value,
        })),
        OpKind.Add or OpKind.Subtract when b.Is(0) => a,
        OpKind.Multiply or OpKind.Divide when b.Is(1) => a,
        OpKind.Add when a.Is(0) => b,
        OpKind.Multiply when a.Is(1) => b,
        _ => new(kind, Scalar.Index, [a, b]),
    };

    private Op End(OpKind kind, int side) =>
        Type == Scalar.Number ? this : Kind == OpKind.Pair ? Operands[side] : new(kind, Scalar.Number, [this]);
}
