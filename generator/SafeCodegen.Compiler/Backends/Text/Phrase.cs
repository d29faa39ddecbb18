using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>How tightly a piece of an expression binds, in C and in C#.</summary>
internal enum Binding
{
    Conditional,
    Or,
    And,
    BitOr,
    BitAnd,
    Comparison,
    Additive,
    Multiplicative,
    Unary,
    Primary,
}

internal readonly record struct Phrase(string Text, Binding Binding = Binding.Primary)
{
    public static Phrase Infix(Phrase left, string sign, Phrase right, Binding binding) =>
        new($"{left.AtLeast(binding)} {sign} {right.AtLeast(binding + 1)}", binding);

    public static Phrase Call(string function, IEnumerable<Phrase> arguments) =>
        new($"{function}({string.Join(", ", arguments.Select(argument => argument.Text))})");

    public static Phrase Constant(Op op, Func<string, string> spellFlag, Func<double, string> spellNumber)
    {
        if (op.Type == Scalar.Truth) return new(op.Is(0) ? "false" : "true");
        if (op.Type == Scalar.Status)
        {
            var flags = op.Flags.ToString().Split(',').Select(flag => spellFlag(flag.Trim())).ToList();
            return new(string.Join(" | ", flags), flags.Count > 1 ? Binding.BitOr : Binding.Primary);
        }

        var text = op.Type == Scalar.Index ? NumberText.Of((long)op.Value) : spellNumber(op.Value);
        return new(text, op.Value < 0 ? Binding.Unary : Binding.Primary);
    }

    public string AtLeast(Binding needed) => Binding < needed ? $"({Text})" : Text;
}
