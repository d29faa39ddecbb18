using SafeCodegen.Compiler.Backends;

namespace SafeCodegen.Compiler.Ir;

/// <summary>How tightly a piece of C# binds.</summary>
internal enum Binding
{
    Conditional,
    Or,
    And,
    Comparison,
    Additive,
    Multiplicative,
    Unary,
    Primary,
}

internal readonly record struct Phrase(string Text, Binding Binding = Binding.Primary)
{
    public string AtLeast(Binding needed) => Binding < needed ? $"({Text})" : Text;
}

/// <summary>The C# for one operation, on doubles or on vectors.</summary>
internal sealed class OpSyntax(Varies lanes)
{
    public static string? ArithmeticSign(OpKind kind) => kind switch
    {
        OpKind.Add => "+",
        OpKind.Subtract => "-",
        OpKind.Multiply => "*",
        OpKind.Divide => "/",
        _ => null,
    };

    public string TypeOf(Op op) => IsVector(op) ? (op.IsTruth ? "Vector<long>" : "Vector<double>") : op.IsTruth ? "bool" : "double";

    public Phrase Widened(Op op, Phrase phrase) =>
        lanes == Varies.Never || IsVector(op) ? phrase : new(op.IsTruth ? $"StepMath.Mask({phrase.Text})" : $"new Vector<double>({phrase.Text})");

    public Phrase Spell(Op op, Phrase[] operands)
    {
        var vector = IsVector(op);
        var onOneCondition = op.Kind == OpKind.Select && !IsVector(op.Operands[0]);
        if (vector && op.Kind != OpKind.Multiply)
            operands = [.. operands.Select((phrase, i) => i == 0 && onOneCondition ? phrase : Widened(op.Operands[i], phrase))];

        return op.Kind switch
        {
            OpKind.Constant => new(CSharpText.Literal(op.Value), op.Value < 0 ? Binding.Unary : Binding.Primary),
            OpKind.Read => new(op.Text),
            OpKind.Widen => operands[0],
            OpKind.Negate when op.Operands[0].Kind == OpKind.Multiply && operands[0].Text[0] != '-' => operands[0] with { Text = "-" + operands[0].Text },
            OpKind.Negate => new("-" + operands[0].AtLeast(Binding.Primary), Binding.Unary),
            OpKind.Not => new((vector ? "~" : "!") + operands[0].AtLeast(Binding.Primary), Binding.Unary),
            OpKind.Add or OpKind.Subtract => Infix(ArithmeticSign(op.Kind)!, Binding.Additive),
            OpKind.Multiply or OpKind.Divide => Infix(ArithmeticSign(op.Kind)!, Binding.Multiplicative),
            OpKind.And => Infix(vector ? "&" : "&&", Binding.And),
            OpKind.Or => Infix(vector ? "|" : "||", Binding.Or),
            OpKind.Call => Call(op.Text),
            OpKind.Select when onOneCondition =>
                new($"{operands[0].AtLeast(Binding.Or)} ? {operands[1].AtLeast(Binding.Or)} : {operands[2].Text}", Binding.Conditional),
            _ when vector => Call(op.Kind.ToString()),
            OpKind.Equal => Infix("==", Binding.Comparison),

            // A bound reads best on the right.
            _ when op.Operands[0].Varies == Varies.Never =>
                new($"{operands[1].AtLeast(Binding.Additive)} {(op.Kind == OpKind.Less ? ">" : ">=")} {operands[0].AtLeast(Binding.Additive)}", Binding.Comparison),
            _ => Infix(op.Kind == OpKind.Less ? "<" : "<=", Binding.Comparison),
        };

        Phrase Infix(string sign, Binding binding) => new($"{operands[0].AtLeast(binding)} {sign} {operands[1].AtLeast(binding + 1)}", binding);

        Phrase Call(string method) => new($"StepMath.{method}({string.Join(", ", operands.Select(operand => operand.Text))})");
    }

    private bool IsVector(Op op) => (op.Varies & lanes) != 0;
}
