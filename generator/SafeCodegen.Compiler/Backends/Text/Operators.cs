using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>The operators that C and C# spell alike.</summary>
internal static class Operators
{
    public static string? ArithmeticSign(OpKind kind) => kind switch
    {
        OpKind.Add => "+",
        OpKind.Subtract => "-",
        OpKind.Multiply => "*",
        OpKind.Divide => "/",
        _ => null,
    };

    public static Phrase Spell(Op op, Phrase[] operands)
    {
        var isStatus = op.Type == Scalar.Status;
        return op.Kind switch
        {
            // A product that has a local is a name by now, and -name.Low would take the wrong end.
            OpKind.Negate when op.Operands[0].Kind == OpKind.Multiply
                && operands[0] is { Binding: Binding.Multiplicative, Text: not ['-', ..] } =>
                operands[0] with { Text = "-" + operands[0].Text },
            OpKind.Negate => new("-" + operands[0].AtLeast(Binding.Primary), Binding.Unary),
            OpKind.Add or OpKind.Subtract => Infix(ArithmeticSign(op.Kind)!, Binding.Additive),
            OpKind.Multiply or OpKind.Divide => Infix(ArithmeticSign(op.Kind)!, Binding.Multiplicative),
            OpKind.Not when op.Operands[0].Kind == OpKind.Lacks && operands[0].Binding == Binding.Comparison =>
                operands[0] with { Text = operands[0].Text.Substring(0, operands[0].Text.Length - "== 0".Length) + "!= 0" },
            OpKind.Not => new((isStatus ? "~" : "!") + operands[0].AtLeast(Binding.Primary), Binding.Unary),
            OpKind.And => isStatus ? Infix("&", Binding.BitAnd) : Infix("&&", Binding.And),
            OpKind.Or => isStatus ? Infix("|", Binding.BitOr) : Infix("||", Binding.Or),
            OpKind.Lacks => new($"({Infix("&", Binding.BitAnd).Text}) == 0", Binding.Comparison),
            OpKind.Select =>
                new($"{operands[0].AtLeast(Binding.Or)} ? {operands[1].AtLeast(Binding.Or)} : {operands[2].Text}", Binding.Conditional),
            OpKind.Equal => Infix("==", Binding.Comparison),

            // A bound reads best on the right.
            OpKind.Less or OpKind.LessOrEqual when op.Operands[0].IsFixed =>
                Phrase.Infix(operands[1], op.Kind == OpKind.Less ? ">" : ">=", operands[0], Binding.Comparison),
            OpKind.Less or OpKind.LessOrEqual => Infix(op.Kind == OpKind.Less ? "<" : "<=", Binding.Comparison),
            _ => throw new InvalidOperationException($"{op.Kind} is no operator."),
        };

        Phrase Infix(string sign, Binding binding) => Phrase.Infix(operands[0], sign, operands[1], binding);
    }
}
