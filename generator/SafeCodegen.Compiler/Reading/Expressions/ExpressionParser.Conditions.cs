using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

internal sealed partial class ExpressionParser
{
    /// <summary>
    /// Comparisons joined by <c>and</c> and <c>or</c>, as a margin that is not negative where they hold.
    /// </summary>
    public static Written? Condition(TextNode source, Scope scope, Site site) =>
        Run(source, scope, site, parser => parser._builder.Finish(parser.Either(), source.Span));

    private Expr Either()
    {
        var margin = Both();
        while (_cursor.TakeJoiner("or", "|")) margin = Graph.Call(Function.Max, margin, Both());
        return margin;
    }

    private Expr Both()
    {
        var margin = Comparison();
        while (_cursor.TakeJoiner("and", "&")) margin = Graph.Call(Function.Min, margin, Comparison());
        return margin;
    }

    private Expr Comparison()
    {
        if (_cursor.AtBracketedCondition) return BracketedCondition();

        var left = Sum();
        if (!_cursor.AtComparison) throw _cursor.Unexpected("a comparison such as '<= 0.1'");
        var (direction, margins) = (_cursor.Next.Text[0], new List<Expr>());
        while (_cursor.AtComparison)
        {
            if (_cursor.Next.Text[0] is not ('<' or '>'))
                throw _cursor.Mistake("Only >= and <= can be proved. For 'a == 0', write 'abs(a) <= 0.01'.");
            if (_cursor.Next.Text[0] != direction || margins.Count == 2) throw _cursor.Mistake(ChainForm);
            _cursor.Take();
            var right = Sum();
            margins.Add(direction == '<' ? right - left : left - right);
            left = right;
        }

        return margins.Aggregate((a, b) => Graph.Call(Function.Min, a, b));
    }

    private Expr BracketedCondition()
    {
        if (_depth++ > SpecLimits.ExpressionDepth)
            throw new LimitExceededException($"brackets nest more than {SpecLimits.ExpressionDepth} deep");

        var opening = _cursor.NextSpan;
        _cursor.Take();
        var margin = Either();
        Close(opening);
        _depth--;
        return margin;
    }
}
