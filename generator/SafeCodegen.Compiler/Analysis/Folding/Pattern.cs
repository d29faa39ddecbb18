using System.Text;
using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Analysis;

/// <summary>Expressions taken apart into their form and their numbers. Those of one form differ only in the numbers.</summary>
internal sealed class Pattern
{
    private readonly IReadOnlyList<Expr> _roots;
    private readonly List<Expr> _numbers = [];

    public Pattern(IReadOnlyList<Expr> roots)
    {
        _roots = roots;
        var form = new StringBuilder();
        var places = new Dictionary<Expr, int>();
        foreach (var node in Nodes())
        {
            form.Append(node switch
            {
                { IsConstant: true } => "#",
                Symbol symbol => symbol.Name,
                Product product => "*" + string.Join(",", product.Factors.Select(factor => factor.Exponent)),
                Call call => call.Function + "!",
                _ => "+",
            });
            var operands = node.IsConstant ? [] : node.Operands;
            foreach (var operand in operands) form.Append(' ').Append(NumberText.Of(places[operand]));
            form.Append(';');
            places[node] = places.Count;
            _numbers.AddRange(NumbersOf(node));
        }

        Form = form.Append(string.Join(" ", roots.Select(root => NumberText.Of(places[root])))).ToString();
    }

    public string Form { get; }

    /// <summary>Constants, in an order that all patterns of one form share.</summary>
    public IReadOnlyList<Expr> Numbers => _numbers;

    /// <summary>The expressions with others in place of their <see cref="Numbers"/>.</summary>
    public IReadOnlyList<Expr> With(IReadOnlyList<Expr> numbers)
    {
        var (rebuilt, next) = (new Dictionary<Expr, Expr>(), 0);
        foreach (var node in Nodes())
        {
            rebuilt[node] = node switch
            {
                { IsConstant: true } => numbers[next++],
                Symbol => node,
                Sum sum => node.Graph.Add([numbers[next++], .. sum.Terms.Select(term => numbers[next++] * rebuilt[term.Value])]),
                _ => node.Graph.Rebuild(node, operand => rebuilt[operand]),
            };
        }

        return [.. _roots.Select(root => rebuilt[root])];
    }

    private static IEnumerable<Expr> NumbersOf(Expr node) => node switch
    {
        { IsConstant: true } => [node],
        Sum sum => sum.Terms.Select(term => term.Coefficient).Prepend(sum.Constant).Select(node.Graph.Number),
        _ => [],
    };

    /// <summary>Operands first, and not what is inside a constant.</summary>
    private List<Expr> Nodes()
    {
        var (seen, ordered) = (new HashSet<Expr>(), new List<Expr>());
        foreach (var root in _roots) Visit(root);
        return ordered;

        void Visit(Expr node)
        {
            if (!seen.Add(node)) return;
            foreach (var operand in node.IsConstant ? [] : node.Operands) Visit(operand);
            ordered.Add(node);
        }
    }
}
