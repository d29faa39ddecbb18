using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

internal sealed partial class ExpressionParser
{
    private const string IfForm = "Write if(test, a, b) with one comparison as the test, such as if(x > 0, x, 0).";

    private Expr NameOrCall()
    {
        var first = _cursor.Position;
        var name = _cursor.Take().Text;
        var (span, opening) = (_cursor.SpanFrom(first), _cursor.NextSpan);
        if (_cursor.TakePrimes() is > 0 and var order) return _builder.Derivative(name, order, _cursor.SpanFrom(first));
        var isOwn = scope.IsDeclared(name) || site.Columns.Any(column => column.Name == name);
        var function = Functions.Names.FirstOrDefault(known =>
            known == name || (!isOwn && known.Equals(name, StringComparison.OrdinalIgnoreCase)));
        if (_cursor.Next.Text != "(" || (function is null && (isOwn || name is "pi" or "π" or "t")))
        {
            if (function != name || isOwn) return _builder.Name(name, span);
            throw new SyntaxException(Rules.InvalidExpression, span,
                $"'{name}' is a function, and its argument needs parentheses: {name}(x).");
        }

        if (function is null)
        {
            var advice = name switch
            {
                "pow" or "power" => "Write a^b.",
                "diag" or "eye" => "Write a diagonal weight as a list, such as [1, 2].",
                "sat" or "saturate" or "clip" or "clamp" =>
                    "For an input's saturation, write the input alone and give it limits under 'inputs'. "
                    + "Otherwise write min(max(a, low), high).",
                "d" or "der" or "diff" or "dot" => "Write a state's derivative with a prime, x', in a list of equations.",
                _ => Wording.DidYouMean(name, Functions.Names)
                    ?? $"The functions are: {string.Join(", ", Functions.Names)}.",
            };
            throw new SyntaxException(Rules.UnknownName, span, $"{Wording.Quote(name)} is not a function. {advice}");
        }

        _cursor.Take();
        return _builder.Checked(function == "if" ? Choice(opening) : Call(function, first, opening),
            _cursor.SpanFrom(first));
    }

    private Expr Call(string function, int first, SourceSpan opening)
    {
        List<Expr> arguments = [Sum()];
        var (tightComma, hasSpacedComma) = (default(SourceSpan?), false);
        while (_cursor.Next.Text == ",")
        {
            if (_cursor.AtCommaBetweenDigits) tightComma ??= _cursor.NextSpan;
            hasSpacedComma |= _cursor.Take().End < _cursor.Next.Start;
            arguments.Add(Sum());
        }

        Close(opening);
        var (least, takesMany, span) =
            (Functions.LeastArguments(function), Functions.TakesMany(function), _cursor.SpanFrom(first));
        if (tightComma is { } comma && arguments.Count > least && (hasSpacedComma || !takesMany))
            return _builder.Fail(Rules.DecimalComma, comma, YamlMistakes.DecimalComma);
        if (arguments.Count == least || (arguments.Count > least && takesMany))
            return Functions.Apply(function, arguments, _builder, span);
        var wanted = (takesMany ? "at least " : "") + Wording.Count(least, "argument");
        return _builder.Fail(Rules.InvalidExpression, span, $"'{function}' takes {wanted}, not {arguments.Count}.");
    }

    private Expr Choice(SourceSpan opening)
    {
        var first = _cursor.Position;
        var left = Sum();
        if (!_cursor.AtComparison)
            throw _cursor.Next.Text is "," or ")" ? _cursor.Mistake(IfForm) : _cursor.UnexpectedAfterValue("a comparison");
        var comparison = _cursor.Take().Text;
        var right = Sum();

        // a >= b is "not b > a".
        var test = _builder.Note(OperationKind.Jump, comparison is "<" or ">=" ? right - left : left - right,
            _cursor.SpanFrom(first));
        var taken = new BranchCondition(test, IsEquality: comparison is "==" or "=" or "!=",
            Holds: comparison is not (">=" or "<=" or "!="));
        var (then, otherwise) = (Branch(taken), Branch(taken with { Holds = !taken.Holds }));
        if (_cursor.Next.Text == "," && !_cursor.AtCommaBetweenDigits) throw _cursor.Mistake(IfForm);
        Close(opening);
        return Graph.Call(taken.IsEquality ? Function.IfZero : Function.IfPositive, test, taken.Holds ? then : otherwise,
            taken.Holds ? otherwise : then);
    }

    private Expr Branch(BranchCondition condition)
    {
        if (_cursor.Take(",")) return _builder.Under(condition, Sum);
        throw _cursor.AtComparison || _cursor.Next.Text == ")"
            ? _cursor.Mistake(IfForm)
            : _cursor.UnexpectedAfterValue("','");
    }
}
