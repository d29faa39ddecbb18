using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Names a shared value that no law has named, after what it computes.</summary>
internal static class LocalNames
{
    private const int MaxLength = 28;

    /// <param name="topic">The named value that first needs it.</param>
    public static string Describe(Op op, IReadOnlyDictionary<Op, string> locals, string topic)
    {
        if (op is { Kind: OpKind.Widen, Operands: [var number] })
            return (NameOf(number) ?? (number.Kind == OpKind.Read ? number.Place.Name : Describe(number, locals, "shared"))) + " lanes";

        var names = op.Operands.Select(NameOf).ToArray();
        var description = (op.Kind, names) switch
        {
            (OpKind.Add or OpKind.Subtract, [{ } a, null]) when op.Operands[1].IsFixed => $"{a} offset",
            (OpKind.Multiply, [null, { } b]) when op.Operands[0].IsFixed => op.Operands[0].Is(2) ? $"twice {b}" : $"scaled {b}",
            (OpKind.Multiply, [{ } a, { } b]) => a == b ? $"{a} squared" : $"{a} times {b}",
            (OpKind.Add, [{ } a, { } b]) => $"{a} plus {b}",
            (OpKind.Subtract, [{ } a, { } b]) => $"{a} minus {b}",
            (OpKind.Divide, [null, { } b]) when op.Operands[0].Is(1) => $"inverse {b}",
            (OpKind.Multiply, [null, null]) when op.Operands is [{ IsFixed: true }, { Kind: OpKind.Call, Operands: [var argument] } call]
                && locals.TryGetValue(argument, out var a) => $"scaled {call.Intrinsic} {a}",
            (OpKind.Call, [{ } a]) => $"{op.Intrinsic} {a}",
            _ => null,
        };
        if (description is { Length: <= MaxLength }) return description;
        return topic + (op.Type == Scalar.Truth ? " test" : op.Kind == OpKind.Multiply ? " factor" : " term");

        string? NameOf(Op value) =>
            value.Kind == OpKind.Widen ? NameOf(value.Operands[0]) : locals.TryGetValue(value, out var local) ? local : null;
    }
}
