using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>One term of Σ coefficient(unknowns)·shape(states). The known part has the coefficient 1.</summary>
internal readonly record struct Part(Expr Coefficient, Expr Shape);

/// <summary>Pulls the unknowns out of an expression. Only brackets that hold an unknown are multiplied out.</summary>
internal sealed class Separation(ExpressionGraph graph, Identities identities)
{
    private readonly Dictionary<Expr, IReadOnlyList<Part>?> _known = [];
    private long _products;

    /// <summary>Null where an unknown is inside a function of the state.</summary>
    public IReadOnlyList<Part>? Of(Expr value)
    {
        if (_known.TryGetValue(value, out var known)) return known;
        return _known[value] = value switch
        {
            _ when !identities.Mentions(value, SymbolRole.Unknown) => [new(graph.One, value)],
            Sum sum => OfSum(sum),
            Product product => OfProduct(product),
            _ when !identities.Mentions(value, SymbolRole.State) => [new(value, graph.One)],
            Call { Function: Function.IfPositive or Function.IfZero } choice
                when !identities.Mentions(choice.Operands[0], SymbolRole.Unknown) => OfChoice(choice),
            _ => null,
        };
    }

    /// <summary>The terms of a sum as constant·shape, with constants multiplied into brackets.</summary>
    public static IEnumerable<Part> Terms(Expr value)
    {
        var graph = value.Graph;
        if (value.IsZero) return [];
        if (value.IsConstant) return [new(value, graph.One)];
        if (value is Sum sum)
        {
            return Collect(sum.Terms.SelectMany(term => Scaled(graph.Number(term.Coefficient), term.Value))
                .Concat(Terms(graph.Number(sum.Constant))));
        }

        if (value is not Product product || !product.Factors.Any(factor => factor.Base.IsConstant))
            return [new(graph.One, value)];
        return Scaled(product.Only(factor => factor.Base.IsConstant), product.Only(factor => !factor.Base.IsConstant));

        static IEnumerable<Part> Scaled(Expr constant, Expr inner) =>
            Terms(inner).Select(term => term with { Coefficient = constant * term.Coefficient });

        List<Part> Collect(IEnumerable<Part> terms) =>
            [.. terms.GroupBy(term => term.Shape, (shape, like) =>
                new Part(graph.Add(like.Select(term => term.Coefficient)), shape))];
    }

    private List<Part> Collect(IEnumerable<Part> parts) =>
        [.. parts.GroupBy(part => part.Coefficient, (coefficient, like) =>
            new Part(coefficient, graph.Add(like.Select(part => part.Shape))))];

    private List<Part>? OfSum(Sum sum)
    {
        List<Part> parts = [new(graph.One, graph.Number(sum.Constant))];
        foreach (var (scale, value) in sum.Terms)
        {
            if (Of(value) is not { } inner) return null;
            parts.AddRange(inner.Select(part => part with { Shape = scale * part.Shape }));
        }

        return Collect(parts.Where(part => !part.Shape.IsZero));
    }

    private List<Part>? OfProduct(Product product)
    {
        List<Part> parts = [new(graph.One, graph.One)];
        foreach (var (value, exponent) in product.Factors)
        {
            var (hasUnknown, hasState) =
                (identities.Mentions(value, SymbolRole.Unknown), identities.Mentions(value, SymbolRole.State));
            if (!hasUnknown || (!hasState && !(exponent.IsOne && value is Sum)))
                MultiplyBy([hasUnknown ? new(value.Pow(exponent), graph.One) : new(graph.One, value.Pow(exponent))]);
            else if (Of(value) is not { } inner || !exponent.IsInteger)
                return null;
            else if (inner is [var only])
                MultiplyBy([new(only.Coefficient.Pow(exponent), only.Shape.Pow(exponent))]);
            else if (exponent.Sign < 0)
                return null;
            else
                for (var power = 0; power < exponent; power++) MultiplyBy(inner);
        }

        return parts;

        void MultiplyBy(IReadOnlyList<Part> factor)
        {
            _products += (long)parts.Count * factor.Count;
            if (_products > SpecLimits.ExpandedTerms)
            {
                throw new LimitExceededException(
                    $"the equations multiply out to more than {SpecLimits.ExpandedTerms} terms");
            }

            parts = Collect(
                parts.SelectMany(a => factor.Select(b => new Part(a.Coefficient * b.Coefficient, a.Shape * b.Shape))));
        }
    }

    /// <summary>if(x > 0, a·x, b·x) is a·if(x > 0, x, 0) + b·if(x > 0, 0, x).</summary>
    private List<Part>? OfChoice(Call choice)
    {
        if (Of(choice.Operands[1]) is not { } then || Of(choice.Operands[2]) is not { } otherwise) return null;
        var coefficients = then.Concat(otherwise).Select(part => part.Coefficient).Distinct();
        return [.. coefficients.Select(coefficient => new Part(coefficient, ChoiceOf(coefficient)))];

        Expr ChoiceOf(Expr coefficient) =>
            graph.Call(choice.Function, choice.Operands[0], ShapeIn(then, coefficient), ShapeIn(otherwise, coefficient));

        Expr ShapeIn(IReadOnlyList<Part> branch, Expr coefficient) =>
            graph.Add(branch.Where(part => part.Coefficient == coefficient).Select(part => part.Shape));
    }
}
