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

    public string AtLeast(Binding needed) => Binding < needed ? $"({Text})" : Text;
}
