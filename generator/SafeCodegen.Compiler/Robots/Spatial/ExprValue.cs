using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Robots;

/// <summary>An expression of the spec, as a <see cref="Real"/>.</summary>
internal sealed class ExprValue(Expr value) : Varying
{
    private Expr Value => value;

    public static Expr Of(Real real, ExpressionGraph graph) =>
        real.Varying is { } varying ? Of(varying) : graph.Number(Rational.FromDouble(real.Constant));

    public override Varying Number(double constant) => new ExprValue(Of(constant, value.Graph));

    public override Varying Negated() => new ExprValue(-value);

    public override Varying Plus(Varying other) => new ExprValue(value + Of(other));

    public override Varying Minus(Varying other) => new ExprValue(value - Of(other));

    public override Varying Times(Varying other) => new ExprValue(value * Of(other));

    public override Varying Sine() => new ExprValue(value.Graph.Call(Function.Sin, value));

    public override Varying Cosine() => new ExprValue(value.Graph.Call(Function.Cos, value));

    private static Expr Of(Varying varying) => ((ExprValue)varying).Value;
}
