namespace SafeCodegen.Compiler.Algebra;

/// <summary>Exact values of functions. Without them cos(π/2) would be 6e-17, and count as a coupling.</summary>
internal static class CallRules
{
    public static Expr? Simplify(ExpressionGraph graph, Function function, Expr[] arguments)
    {
        if (function == Function.Pi) return graph.Pi;
        var first = arguments[0];
        var sign = SignOf(first);
        return function switch
        {
            Function.Exp or Function.Cosh when first.IsZero => graph.One,
            Function.Asin or Function.Atan or Function.Sinh or Function.Tanh when first.IsZero => graph.Zero,
            Function.Ln or Function.Log10 or Function.Acos when first == graph.One => graph.Zero,
            Function.Sin when HalfTurns(first) is { } turns => Sine(graph, turns),
            Function.Cos when HalfTurns(first) is { } turns => Sine(graph, turns + Rational.Half),
            Function.Tan when HalfTurns(first) is { } turns && Sine(graph, turns) is { } sine =>
                sine / Sine(graph, turns + Rational.Half)!,
            Function.Abs when sign is { } known => known * first,
            Function.Sign when sign is { } known => graph.Number(known),
            Function.Min when SignOf(first - arguments[1]) is { } order => arguments[order > 0 ? 1 : 0],
            Function.Max when SignOf(first - arguments[1]) is { } order => arguments[order < 0 ? 1 : 0],
            Function.Power when arguments[1] is Number exponent => first.Pow(exponent.Exact),
            Function.IfPositive or Function.IfZero when arguments[1] == arguments[2] => arguments[1],
            Function.IfPositive when sign is { } known => arguments[known > 0 ? 1 : 2],
            Function.IfZero when sign is { } known => arguments[known == 0 ? 1 : 2],
            _ => null,
        };
    }

    private static int? SignOf(Expr value) =>
        value is Number number ? number.Exact.Sign
        : value.IsConstant && !double.IsNaN(value.Value) ? Math.Sign(value.Value)
        : null;

    /// <summary>The angle over π, where that is a fraction.</summary>
    private static Rational? HalfTurns(Expr angle) =>
        angle.IsConstant && angle / angle.Graph.Pi is Number turns ? turns.Exact : null;

    /// <summary>sin(π·halfTurns) at the multiples of 30° and 45°.</summary>
    private static Expr? Sine(ExpressionGraph graph, Rational halfTurns)
    {
        var twelfths = halfTurns * 12;
        if (!twelfths.IsInteger) return null;
        var step = (int)(((twelfths.Numerator % 24) + 24) % 24);
        Rational sign = step < 12 ? 1 : -1;
        int? square = Math.Min(step % 12, 12 - (step % 12)) switch { 0 => 0, 2 => 1, 3 => 2, 4 => 3, 6 => 4, _ => null };
        return square is { } value ? sign * Rational.Half * graph.Number(value).Sqrt() : null;
    }
}
