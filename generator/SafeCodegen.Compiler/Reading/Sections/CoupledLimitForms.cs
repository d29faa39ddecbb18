using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Recognises a margin of inputs alone as half-spaces and balls.</summary>
internal sealed class CoupledLimitForms(Scope scope, IReadOnlyList<InputSpec> inputs)
{
    private readonly List<Symbol> _symbols = [.. inputs.Select(input => input.Symbol)];

    private ExpressionGraph Graph => scope.Graph;

    /// <summary>Several where the margin is the least of pieces, as for |a| + |b| ≤ 1. None after an error.</summary>
    public IReadOnlyList<CoupledLimit> Of(string name, Expr margin, SourceSpan span)
    {
        var pieces = Pieces(margin).Take(SpecLimits.CoupledLimits + 1).ToList();
        var limits = pieces.Select((piece, i) => Form(pieces.Count == 1 ? name : $"{name}.{i + 1}", piece, span))
            .OfType<CoupledLimit>().ToList();
        var problem = limits.Count < pieces.Count
            ? "A limit of inputs alone must be linear, such as 'a + 2*b <= 10', "
                + "or the inside of a disc or ball along the inputs' axes, such as 'a^2 + b^2 <= 12^2'."
            : !limits.All(LeavesRoom) ? "This limit leaves no room inside the inputs' ranges." : null;
        if (problem is null) return limits;
        scope.Reporter.Report(Rules.ValueNotAllowed, span, problem);
        return [];
    }

    private static IReadOnlyList<Term> TermsOf(Expr value) => value is Sum sum ? sum.Terms : [new(1, value)];

    private static double Least(InputSpec input, Expr slope) =>
        slope.IsZero ? 0 : slope.Value * input.Nearest(-slope.Value * double.PositiveInfinity);

    private static IEnumerable<Expr> Pieces(Expr margin)
    {
        foreach (var term in TermsOf(margin))
        {
            IReadOnlyList<Expr> branches = (term.Value, term.Coefficient.Sign) switch
            {
                ({ IsConstant: true }, _) => [],
                (Call { Function: Function.Abs, Operands: [var inner] }, < 0) => [inner, -inner],
                (Call { Function: Function.Max }, < 0) or (Call { Function: Function.Min }, > 0) => term.Value.Operands,
                _ => [],
            };
            if (branches.Count > 0)
                return branches.SelectMany(branch => Pieces(margin + (term.Coefficient * (branch - term.Value))));
        }

        return [margin];
    }

    private CoupledLimit? Form(string name, Expr margin, SourceSpan span)
    {
        if (AffineForm.Of(margin, _symbols, scope.Zero) is not { } line) return Ball(name, margin, span);
        return line.Slopes.All(slope => slope.IsZero)
            ? null
            : new LinearLimit(name, margin, [.. line.Slopes.Select(slope => -slope)], line.Offset, span);
    }

    private BallLimit? Ball(string name, Expr margin, SourceSpan span)
    {
        var quadratic = WithoutRoot(margin);
        var slopes = _symbols.ConvertAll(input => Graph.Derivative(quadratic, input));
        var curvatures = slopes.Zip(_symbols, (slope, input) =>
            -Rational.Half * AtOrigin(Graph.Derivative(slope, input))).ToList();
        if (!curvatures.All(curvature => curvature.IsZero || curvature.Value is > 0 and <= double.MaxValue))
            return null;

        var center = slopes.Zip(curvatures, (slope, curvature) =>
            curvature.IsZero ? Graph.Zero : Rational.Half * AtOrigin(slope) / curvature).ToList();
        var peak = AtOrigin(quadratic) + Graph.Dot(curvatures, center.Select(value => value.Pow(2)));
        var squares = _symbols.Zip(center, (input, value) => (input - value).Pow(2));
        if (!(peak.Value > 0) || !scope.Zero.Holds(quadratic - peak + Graph.Dot(curvatures, squares))) return null;
        return new(name, margin, center, curvatures.ConvertAll(curvature => curvature / peak), span);
    }

    /// <summary>r − √q has the sign of r² − q, for a positive r.</summary>
    private static Expr WithoutRoot(Expr margin)
    {
        if (TermsOf(margin).Where(term => !term.Value.IsConstant).ToList() is not [{ Coefficient.Sign: < 0 } term]
            || term.Value is not Product { Factors: [var root] } || root.Exponent != Rational.Half)
        {
            return margin;
        }

        var radius = margin - (term.Coefficient * term.Value);
        return radius.Value > 0 ? radius.Pow(2) - (term.Coefficient * term.Coefficient * root.Base) : margin;
    }

    private Expr AtOrigin(Expr value) => value.Substitute(node => node is Symbol ? Graph.Zero : null);

    private bool LeavesRoom(CoupledLimit limit) => limit switch
    {
        LinearLimit line => inputs.Zip(line.Slopes, Least).Sum() < line.Bound.Value,
        BallLimit ball => inputs.Zip(ball.Center, (input, center) => input.Nearest(center.Value) - center.Value)
            .Zip(ball.Weights, (gap, weight) => weight.Value * gap * gap).Sum() < 1,
        _ => false,
    };
}
