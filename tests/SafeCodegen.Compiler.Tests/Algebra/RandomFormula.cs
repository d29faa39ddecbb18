using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Tests.Algebra;

/// <summary>Text that uses every function of the spec's language.</summary>
internal static class RandomFormula
{
    private static readonly string[] Shapes =
    [
        "A + B", "A - B", "A*B", "A*B", "A/(2 + B^2)", "A/(B + pi)", "A^2", "A^3", "A^4", "sqrt(1 + A^2)", "sqrt(abs(A))", "(1 + A^2)^0.3", "(2 + sin(A))^B", "exp(-A^2)",
        "ln(1 + A^2)", "log10(2 + cos(A))", "sin(3*A)", "cos(A)", "tan(A)", "asin(tanh(A))", "acos(0.9*sin(A))", "atan(A)", "atan2(A, B + pi/4)", "sinh(sin(A))",
        "cosh(cos(A))", "tanh(A)", "abs(A)", "sign(A)", "min(A, B)", "max(A, B)", "hypot(A, B)", "if(A > 0, B, A)", "if(A == 0, B, A)",
    ];

    public static string Of(Random random, int depth, params string[] names) => depth == 0
        ? $"{Number(random)}*{names[random.Next(names.Length)]} + {Number(random)}"
        : string.Concat(Shapes[random.Next(Shapes.Length)].Select(letter =>
            letter is 'A' or 'B' ? $"({Of(random, random.Next(depth), names)})" : letter.ToString()));

    public static string Number(Random random) =>
        $"({NumberText.Rounded(random.Next(1, 2000) / (random.Next(2) == 0 ? 1000.0 : -1000))})";
}
