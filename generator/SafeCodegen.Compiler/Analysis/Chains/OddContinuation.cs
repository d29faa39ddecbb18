using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Applies class-K functions to the links of one chain, continued below 0 as odd functions.</summary>
internal sealed class OddContinuation
{
    /// <summary>The links on whose sign a continuation branches.</summary>
    private readonly HashSet<Expr> _links = [];

    /// <summary>
    /// if(ψ > 0, k(max(ψ, 0)), −k(max(−ψ, 0))). Each branch sees only arguments at which k is defined, and an interval
    /// around 0 gives exactly the hull of the two, which sign(ψ)·k(|ψ|) would not.
    /// </summary>
    public Expr Apply(ClassKSpec function, Expr link)
    {
        var graph = link.Graph;
        if (Parity(function.Value, []) == -1) return At(link);
        _links.Add(link);
        var above = At(graph.Call(Function.Max, link, graph.Zero));
        var below = -At(graph.Call(Function.Max, -link, graph.Zero));
        return graph.Call(Function.IfPositive, link, above, below);

        Expr At(Expr argument) => function.Value.Substitute(function.Link, argument);
    }

    /// <summary>
    /// Inside a branch, the slope of its max is known. Left as a choice, it would put 0 into every enclosure around
    /// ψ = 0.
    /// </summary>
    public Expr Tidy(Expr derivative) => _links.Count == 0 ? derivative : derivative.Substitute(node => node switch
    {
        Call { Function: Function.IfPositive, Operands: [var link, var above, var below] } when _links.Contains(link) =>
            node.Graph.Call(Function.IfPositive, link, Tidy(Unless(-link, above)), Tidy(Unless(link, below))),
        Call { Function: Function.IfZero, Operands: [var test, _, var otherwise] } when IsNeverZero(test) =>
            Tidy(otherwise),
        _ => null,
    });

    private static bool IsNeverZero(Expr value) => !Tape.Enclose(value, _ => Interval.Entire).Contains(0);

    /// <summary>The value where the test is not positive.</summary>
    private static Expr Unless(Expr test, Expr value) => value.Substitute(node =>
        node is Call { Function: Function.IfPositive } choice && choice.Operands[0] == test
            ? Unless(test, choice.Operands[2])
            : null);

    /// <summary>−1 for what is plainly odd, 1 for what is plainly even, and else 0.</summary>
    private static int Parity(Expr node, Dictionary<Expr, int> known)
    {
        if (node.IsConstant) return 1;
        if (known.TryGetValue(node, out var parity)) return parity;
        var operands = node.Operands.Select(operand => Parity(operand, known)).ToList();
        return known[node] = node switch
        {
            Symbol => -1,
            _ when operands.All(operand => operand == 1) => 1,
            Sum sum => sum.Constant.IsZero && operands.All(operand => operand == -1) ? -1 : 0,
            Product product => product.Factors.Zip(operands, OfPower).Aggregate((a, b) => a * b),
            Call { Function: Function.Sin or Function.Tan or Function.Sinh or Function.Tanh } => operands[0],
            Call { Function: Function.Asin or Function.Atan } => operands[0],
            Call { Function: Function.Abs or Function.Cos or Function.Cosh } => Math.Abs(operands[0]),
            _ => 0,
        };

        static int OfPower(Factor factor, int ofBase) =>
            ofBase != -1 ? ofBase : !factor.Exponent.IsInteger ? 0 : factor.Exponent.Numerator.IsEven ? 1 : -1;
    }
}
