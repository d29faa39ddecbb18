using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The functions that a spec may call.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, Function> OfOneArgument = new()
    {
        ["exp"] = Function.Exp,
        ["ln"] = Function.Ln,
        ["log"] = Function.Ln,
        ["log10"] = Function.Log10,
        ["sin"] = Function.Sin,
        ["cos"] = Function.Cos,
        ["tan"] = Function.Tan,
        ["asin"] = Function.Asin,
        ["acos"] = Function.Acos,
        ["atan"] = Function.Atan,
        ["sinh"] = Function.Sinh,
        ["cosh"] = Function.Cosh,
        ["tanh"] = Function.Tanh,
        ["abs"] = Function.Abs,
        ["sign"] = Function.Sign,
    };

    public static IReadOnlyList<string> Names { get; } =
        ["sqrt", .. OfOneArgument.Keys, "atan2", "min", "max", "hypot", "if"];

    public static bool TakesMany(string name) => name is "min" or "max" or "hypot";

    public static int LeastArguments(string name) => TakesMany(name) || name == "atan2" ? 2 : 1;

    /// <summary>Any function but <c>if</c>, with the right number of arguments.</summary>
    public static Expr Apply(string name, IReadOnlyList<Expr> arguments, ExpressionBuilder builder, SourceSpan span)
    {
        var first = arguments[0];
        var graph = first.Graph;
        switch (name)
        {
            case "sqrt":
                return builder.Power(first, graph.Number(Rational.Half), span);
            case "hypot":
                return graph.Add(arguments.Select(argument => argument.Pow(2))).Sqrt();
            case "atan2":
                builder.Under(new(-arguments[1], IsEquality: false, Holds: true), () =>
                    builder.Note(OperationKind.Jump, first, span));
                return graph.Call(Function.Atan2, first, arguments[1]);
            case "min" or "max":
                return arguments.Aggregate((a, b) =>
                {
                    builder.Note(OperationKind.Kink, a - b, span);
                    return graph.Call(name == "min" ? Function.Min : Function.Max, a, b);
                });
        }

        var function = OfOneArgument[name];
        _ = function switch
        {
            Function.Ln or Function.Log10 => builder.Note(OperationKind.Logarithm, first, span),
            Function.Tan => builder.Note(OperationKind.Division, graph.Call(Function.Cos, first), span),
            Function.Asin or Function.Acos => builder.Note(OperationKind.Root, graph.One - first.Pow(2), span),
            Function.Abs => builder.Note(OperationKind.Kink, first, span),
            Function.Sign => builder.Note(OperationKind.Jump, first, span),
            _ => first,
        };
        return graph.Call(function, first);
    }
}
