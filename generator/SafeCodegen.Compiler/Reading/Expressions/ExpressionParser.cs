using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Recursive descent, straight into the graph. Its entry points give null after an error.</summary>
internal sealed partial class ExpressionParser(TextNode source, Scope scope, Site site)
{
    private const string ChainForm = "A chain has two comparisons that point one way: 'low <= a <= high'.";

    private readonly TokenCursor _cursor = new(source);
    private readonly ExpressionBuilder _builder = new(scope, site);
    private int _depth;

    private ExpressionGraph Graph => scope.Graph;

    public static Written? Expression(TextNode source, Scope scope, Site site) =>
        Run(source, scope, site, parser => parser.Side());

    /// <summary>
    /// The two or three sides of <c>a &lt;= b</c> or <c>a &lt;= b &lt;= c</c>, smallest first however they were
    /// written.
    /// </summary>
    public static IReadOnlyList<Written>? Inequality(TextNode source, Scope scope, Site site) =>
        Run(source, scope, site, parser => parser.Sides());

    /// <summary>The two sides of <c>a = b</c>.</summary>
    public static IReadOnlyList<Written>? Equality(TextNode source, Scope scope, Site site) =>
        Run(source, scope, site, parser => parser.EqualSides());

    private static T? Run<T>(TextNode source, Scope scope, Site site, Func<ExpressionParser, T?> parse) where T : class
    {
        scope.Reporter.ThrowIfCancelled();
        try
        {
            if (source.Text.Length > SpecLimits.ExpressionCharacters)
            {
                throw new LimitExceededException(
                    $"an expression has more than {SpecLimits.ExpressionCharacters} characters");
            }

            var parser = new ExpressionParser(source, scope, site);
            var parsed = parse(parser);
            return parser._cursor.Next.Kind == TokenKind.End
                ? parsed
                : throw parser._cursor.UnexpectedAfterValue("an operator");
        }
        catch (SyntaxException mistake)
        {
            scope.Reporter.Report(mistake.Rule, mistake.Span, mistake.Message);
        }
        catch (LimitExceededException limit)
        {
            scope.Reporter.Limit(source.Span, limit.Message);
        }

        return null;
    }

    private Written? Side()
    {
        var first = _cursor.Position;
        return _builder.Finish(Sum(), _cursor.SpanFrom(first));
    }

    private List<Written>? EqualSides()
    {
        const string form = "An equation has two sides and one '=', as in m*v' + c*v = force.";
        var left = Side();
        if (_cursor.Next.Kind == TokenKind.End) throw new SyntaxException(Rules.InvalidExpression, source.Span, form);
        if (!_cursor.Take("=") && !_cursor.Take("=="))
            throw _cursor.AtComparison ? _cursor.Mistake(form) : _cursor.UnexpectedAfterValue("'='");

        var right = Side();
        if (_cursor.AtComparison) throw _cursor.Mistake(form);
        return left is null || right is null ? null : [left, right];
    }

    private List<Written>? Sides()
    {
        List<Written?> sides = [Side()];
        if (_cursor.Next.Kind == TokenKind.End)
            throw new SyntaxException(Rules.InvalidExpression, source.Span, "This needs a comparison, such as 'a >= b'.");
        if (!_cursor.AtComparison) throw _cursor.UnexpectedAfterValue("an operator");
        var direction = _cursor.Next.Text[0];
        while (_cursor.AtComparison)
        {
            if (_cursor.Next.Text[0] is not ('<' or '>'))
                throw _cursor.Mistake("Only >= and <= can be kept. For a band, write 'low <= a <= high'.");
            if (_cursor.Next.Text[0] != direction || sides.Count == 3) throw _cursor.Mistake(ChainForm);
            _cursor.Take();
            sides.Add(Side());
        }

        if (direction == '>') sides.Reverse();
        return sides.Contains(null) ? null : [.. sides.OfType<Written>()];
    }

    private Expr Sum()
    {
        var first = _cursor.Position;
        List<Expr> terms = [Product()];
        while (_cursor.Next is { Kind: TokenKind.Mark, Text: "+" or "-" })
            terms.Add(_cursor.Take().Text == "+" ? Product() : -Product());
        return terms.Count == 1 ? terms[0] : _builder.Checked(Graph.Add(terms), _cursor.SpanFrom(first));
    }

    private Expr Product()
    {
        var first = _cursor.Position;
        List<Expr> factors = [Signed()];
        while (_cursor.Next is { Kind: TokenKind.Mark, Text: "*" or "/" })
        {
            var divides = _cursor.Take().Text == "/";
            var start = _cursor.Position;
            var factor = Signed();
            factors.Add(divides ? _builder.Power(factor, Graph.Number(-1), _cursor.SpanFrom(start)) : factor);
        }

        return _builder.Product(factors, _cursor.SpanFrom(first));
    }

    /// <summary>Every way back into the grammar passes here, so this is where depth is counted.</summary>
    private Expr Signed()
    {
        if (_depth++ > SpecLimits.ExpressionDepth)
        {
            throw new LimitExceededException(
                $"brackets, signs and powers nest more than {SpecLimits.ExpressionDepth} deep");
        }

        var value = _cursor.Take("-") ? -Signed() : _cursor.Take("+") ? Signed() : Power();
        _depth--;
        return value;
    }

    private Expr Power()
    {
        var first = _cursor.Position;
        var value = Primary();
        if (_cursor.Take("°")) return _builder.Checked(new Rational(1, 180) * value * Graph.Pi, _cursor.SpanFrom(first));
        var exponent = _cursor.Take("^") ? Signed() : _cursor.Next.Kind == TokenKind.Superscript ? Literal() : null;
        return exponent is null ? value : _builder.Power(value, exponent, _cursor.SpanFrom(first));
    }

    private Expr Primary()
    {
        var span = _cursor.NextSpan;
        if (_cursor.Next.Kind == TokenKind.Number) return Literal();
        if (_cursor.Next.Kind == TokenKind.Name) return NameOrCall();
        if (!_cursor.Take("(")) throw _cursor.Unexpected("a number, a name or '('");
        var inner = Sum();
        Close(span);
        return inner;
    }

    private Expr Literal()
    {
        var span = _cursor.NextSpan;
        return _builder.Number(_cursor.Take().Text, span);
    }

    private void Close(SourceSpan opening)
    {
        if (_cursor.Take(")")) return;
        throw _cursor.Next.Kind == TokenKind.End
            ? new SyntaxException(Rules.InvalidExpression, opening, "This '(' is never closed.")
            : _cursor.UnexpectedAfterValue("')'");
    }
}
