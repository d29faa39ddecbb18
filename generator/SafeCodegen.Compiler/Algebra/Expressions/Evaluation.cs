namespace SafeCodegen.Compiler.Algebra;

/// <summary>Values in double precision. An expression's is the same on every platform.</summary>
public static class Evaluation
{
    public static double Evaluate(this Expr root, Func<Symbol, double> valueOf)
    {
        var values = new Dictionary<Expr, double>();
        foreach (var node in Traversal.Nodes([root]))
            values[node] = node is Symbol symbol ? valueOf(symbol) : Apply(node, operand => values[operand]);
        return values[root];
    }

    /// <summary>Applies the platform's fast function; arguments that it does not take are ignored.</summary>
    public static double Apply(Function function, double a, double b, double c) => function switch
    {
        Function.Pi => Math.PI,
        Function.Exp => Math.Exp(a),
        Function.Ln => Math.Log(a),
        Function.Log10 => Math.Log10(a),
        Function.Sin => Math.Sin(a),
        Function.Cos => Math.Cos(a),
        Function.Tan => Math.Tan(a),
        Function.Asin => Math.Asin(a),
        Function.Acos => Math.Acos(a),
        Function.Atan => Math.Atan(a),
        Function.Atan2 => Math.Atan2(a, b),
        Function.Sinh => Math.Sinh(a),
        Function.Cosh => Math.Cosh(a),
        Function.Tanh => Math.Tanh(a),
        Function.Abs => Math.Abs(a),
        Function.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Function.Min => Math.Min(a, b),
        Function.Max => Math.Max(a, b),
        Function.Power => Math.Pow(a, b),
        Function.IfPositive => a > 0 ? b : a <= 0 ? c : double.NaN,
        _ => a == 0 ? b : double.IsNaN(a) ? a : c,
    };

    internal static double Apply(Expr node, Func<Expr, double> valueOf)
    {
        return node switch
        {
            Number number => number.Exact.ToDouble(),
            Sum sum => sum.Terms.Aggregate(0.0, (total, term) => total + (term.Coefficient.ToDouble() * valueOf(term.Value)))
                + sum.Constant.ToDouble(),
            Product product => product.Factors.Aggregate(1.0, (total, factor) => total * Power(factor)),
            _ => PortableMath.Apply(((Call)node).Function, Argument(0), Argument(1), Argument(2)),
        };

        double Argument(int index) => index < node.Operands.Count ? valueOf(node.Operands[index]) : 0;

        double Power(Factor factor) => PortableMath.Pow(valueOf(factor.Base), factor.Exponent.ToDouble());
    }
}
