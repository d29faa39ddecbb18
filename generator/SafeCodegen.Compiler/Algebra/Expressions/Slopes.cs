namespace SafeCodegen.Compiler.Algebra;

/// <summary>Gradients with respect to the state.</summary>
internal static class Slopes
{
    public static IReadOnlyList<Symbol> States(this Expr root) => root.Symbols(SymbolRole.State);

    /// <summary>On only the states that appear.</summary>
    public static IReadOnlyList<Expr> Gradient(Expr root) =>
        [.. root.States().Select(state => root.Graph.Derivative(root, state))];

    public static bool IsAffine(Expr root, ExactZero zero) =>
        Gradient(root).All(slope => slope.IsConstant || zero.Holds(slope - AtFixedState(slope)));

    /// <summary>
    /// |∇root|². Where it is the same almost everywhere, as for |v| or hypot(vx, vy), it is that value at the kink too.
    /// </summary>
    public static Expr SquaredNorm(Expr root, ExactZero zero)
    {
        var gradient = Gradient(root);
        var norm = root.Graph.Add(gradient.Select(slope => slope.Pow(2)));
        if (!Traversal.Nodes([norm]).Any(node => node is Call { Function: Function.Sign or Function.IfZero })) return norm;
        var typical = norm.Substitute(AlmostEverywhere);
        var value = AtFixedState(typical);
        return zero.Holds(typical - value) ? value : norm;

        Expr? AlmostEverywhere(Expr node) => node switch
        {
            Call { Function: Function.IfZero } call when IsRarelyZero(call.Operands[0]) =>
                call.Operands[2].Substitute(AlmostEverywhere),
            Product product => node.Graph.Multiply(
                product.Factors.Where(factor => !IsSquaredSign(factor))
                    .Select(factor => factor.Base.Substitute(AlmostEverywhere).Pow(factor.Exponent))),
            _ => null,
        };

        bool IsSquaredSign(Factor factor) =>
            factor.Exponent == 2 && factor.Base is Call { Function: Function.Sign } sign && IsRarelyZero(sign.Operands[0]);

        bool IsRarelyZero(Expr test) => IsPolynomial(test)
            && test.Symbols().All(symbol => symbol.Role == SymbolRole.State || IsMonicIn(test))
            && !zero.Holds(test);

        // No value of the parameters can make such a polynomial vanish for every state.
        bool IsMonicIn(Expr test) => test.States().Any(state =>
            test.Graph.Derivative(test, state) is var slope
                && (slope.IsConstant ? slope : test.Graph.Derivative(slope, state)) is { IsConstant: true, IsZero: false });
    }

    public static bool IsPolynomial(Expr root) => Traversal.Nodes([root]).All(node =>
        node.IsConstant || node is Symbol or Sum
        || (node is Product product
            && product.Factors.All(factor => factor.Base.IsConstant || factor.Exponent is { IsInteger: true, Sign: > 0 })));

    /// <summary>At a state with nothing special about it.</summary>
    private static Expr AtFixedState(Expr root) =>
        root.Substitute(node => node is Symbol { Role: SymbolRole.State } state
            ? root.Graph.Number(new Rational(1009 + (37 * state.Index), 1013))
            : null);
}
