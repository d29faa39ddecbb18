using SafeCodegen.Compiler.Diagnostics;

namespace SafeCodegen.Compiler.Reading;

/// <summary>The parser's position in one expression, and the words for a token that does not belong there.</summary>
internal sealed class TokenCursor(TextNode source)
{
    private readonly IReadOnlyList<Token> _tokens = Lexer.Tokens(source.Text);

    public int Position { get; private set; }

    public Token Next => _tokens[Position];

    public bool AtComparison => IsComparison(Next);

    /// <summary>At the comma of 0,5.</summary>
    public bool AtCommaBetweenDigits =>
        Next.Text == "," && Position > 0 && _tokens[Position - 1] is { Kind: TokenKind.Number } before
        && _tokens[Position + 1] is { Kind: TokenKind.Number } after && after.Start == before.End + 1;

    /// <summary>At a '(' that holds a comparison which is no argument of a call.</summary>
    public bool AtBracketedCondition
    {
        get
        {
            var (depth, callDepth) = (0, int.MaxValue);
            for (var i = Position; i < _tokens.Count && (depth > 0 || (i == Position && Next.Text == "(")); i++)
            {
                if (IsComparison(_tokens[i]) && depth < callDepth) return true;
                if (_tokens[i].Text == "(" && ++depth < callDepth && i > Position && IsFunction(_tokens[i - 1]))
                    callDepth = depth;
                if (_tokens[i].Text == ")" && depth-- == callDepth) callDepth = int.MaxValue;
            }

            return false;
        }
    }

    public SourceSpan NextSpan => source.SpanOf(Next.Start, Next.End);

    public Token Take() => _tokens[Position++];

    public bool Take(string mark)
    {
        if (Next.Kind != TokenKind.Mark || Next.Text != mark) return false;
        Position++;
        return true;
    }

    /// <summary>Takes a word such as 'and' in any case, or its mark, single or doubled.</summary>
    public bool TakeJoiner(string word, string mark)
    {
        if (!Next.Text.Equals(word, StringComparison.OrdinalIgnoreCase) && Next.Text != mark) return false;
        if (Take().Text == mark) Take(mark);
        return true;
    }

    /// <summary>Takes the primes after a name, and counts them.</summary>
    public int TakePrimes()
    {
        var count = 0;
        while (Next is { Kind: TokenKind.Mark, Text: "'" or "\"" or "″" }) count += Take().Text == "'" ? 1 : 2;
        return count;
    }

    /// <summary>From the token at <paramref name="first"/> to the last one taken.</summary>
    public SourceSpan SpanFrom(int first) => source.SpanOf(_tokens[first].Start, _tokens[Position - 1].End);

    public SyntaxException Mistake(string message) => new(Rules.InvalidExpression, NextSpan, message);

    /// <summary>The next token is not <paramref name="wanted"/>, though a whole value stands before it.</summary>
    public SyntaxException UnexpectedAfterValue(string wanted)
    {
        var before = _tokens[Position - 1];
        if (AtCommaBetweenDigits) return new(Rules.DecimalComma, NextSpan, YamlMistakes.DecimalComma);
        if (Next.Text is "and" or "or" or "&")
            return Mistake("Conditions cannot be joined. Write one barrier for each, or nest one 'if' in another.");
        if (before.Kind == TokenKind.Number
            && (Next.Kind == TokenKind.Number || Next.Text[..Math.Min(1, Next.Text.Length)] is "_" or "'"))
        {
            return Mistake("Two numbers stand side by side. "
                + "Write a number with one point and no grouping, and put an operator or a comma between two.");
        }

        if (Next.Kind is not (TokenKind.Name or TokenKind.Number) && Next.Text != "(") return Unexpected(wanted);
        var (left, right) = (before.Text == ")" ? "(…)" : TextOf(before), Next.Text == "(" ? "(…)" : TextOf(Next));
        var both = source.SpanOf(before.Start, Next.End);
        if (left == "°" && Next.Kind == TokenKind.Name)
        {
            return new(Rules.ImplicitProduct, both,
                "Numbers carry no units, and ° turns degrees of angle into radians. Write the number alone.");
        }

        var mayBeUnit = before.Kind == TokenKind.Number && Next.Kind == TokenKind.Name;
        var units = mayBeUnit ? " If that is a unit, leave it out: numbers carry none, and times are in seconds." : "";
        return new(Rules.ImplicitProduct, both,
            $"There is no implicit product: write {Wording.Quote($"{left}*{right}")}.{units}");
    }

    public SyntaxException Unexpected(string wanted)
    {
        if (Next.Kind == TokenKind.End) return Mistake($"The expression ends where {wanted} should follow.");
        var advice = Next.Text switch
        {
            "|" => " Write abs(x) for |x|.",
            "[" or "]" or "{" or "}" => " Group with ( and ).",
            "%" => " Write a fraction such as 0.05, and start a comment with #.",
            "#" => " Put a space before a comment, and keep it outside any quotes.",
            "'" => " A prime goes straight after the name of a state, as in x'.",
            ":" => " Put a space after a key's colon.",
            "∞" or "." when source.Text.ToUpperInvariant() is var text
                && (text.Contains("∞") || text.Contains(".INF") || text.Contains(".NAN")) =>
                " Every number must be finite.",
            "<" or "<=" or ">" or ">=" or "==" or "!=" => " A comparison belongs in 'keep', or first in if(test, a, b).",
            _ => "",
        };
        var found = Next.Text is [> '~' and var letter] ? $"U+{(int)letter:X4} ('{letter}')" : Wording.Quote(TextOf(Next));
        return Mistake($"Expected {wanted}, but found {found}.{advice}");
    }

    private static bool IsComparison(Token token) =>
        token is { Kind: TokenKind.Mark, Text: "<" or "<=" or ">" or ">=" or "==" or "!=" or "=" };

    private static bool IsFunction(Token token) =>
        Functions.Names.Contains(token.Text, StringComparer.OrdinalIgnoreCase);

    private string TextOf(Token token) => source.Text.Substring(token.Start, token.End - token.Start);
}

/// <summary>Ends the parse of one expression.</summary>
internal sealed class SyntaxException(Rule rule, SourceSpan span, string message) : Exception(message)
{
    public Rule Rule { get; } = rule;

    public SourceSpan Span { get; } = span;
}
